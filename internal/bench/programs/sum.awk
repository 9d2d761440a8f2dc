# Counts and totals the lines of one city.
substr($0, 41, 20) == "DELFT               " { n++; cents += substr($0, 61, 11) }
END { printf "%d %.0f.%02d\n", n, (cents - cents % 100) / 100, cents % 100 }
