package script_test

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"amt/script"
)

const benchRecords = `
a, b : structure
    id     : numeric 10
    name   : alpha 30
    city   : alpha 20
    amount : numeric 11.2
    rest   : alpha 28
end_structure
f_a, f_b : file 'in.dat'
f_out : file 'out.dat'
total : numeric 18.2
i, n : integer
text : string
`

func BenchmarkPrograms(b *testing.B) {
	b.Chdir(b.TempDir())
	var data bytes.Buffer
	for i := range 500_000 {
		fmt.Fprintf(&data, "%010d%-30s%-20s%011d%-28s\n", i, "Name", []string{"DELFT", "GOUDA", "EDE"}[i%3], i*7, "20240101")
	}
	if err := os.WriteFile("in.dat", data.Bytes(), 0o666); err != nil {
		b.Fatal(err)
	}
	for _, p := range []struct{ name, source string }{
		{"sum", "loop readfile (f_a, a); if a.city = 'DELFT' then total += a.amount; endloop"},
		{"compare", "compare (f_a, a, f_b, b); key (a.id, b.id); if si-fileid = '' then writefile (f_out, a); endcompare"},
		{"for", "loop for i := 1 to 5000000; if i mod 3 = 0 then n += i else n -= 1; endloop"},
		{"while", "loop while i < 5000000; i += 1; if i mod 3 = 0 or i * 7 mod 5 = 1 then n := (n + i * 2) mod 1000003; endloop"},
		{"append", "loop for i := 1 to 1000000; text += 'ab'; endloop"},
		{"call", "routine fib (k integer) : integer; begin_routine; if k < 2 then result := k else result := fib (k - 1) + fib (k - 2); end_routine; n := fib (27)"},
	} {
		b.Run(p.name, func(b *testing.B) {
			for b.Loop() {
				program, err := script.Compile(p.name, []byte(benchRecords+p.source), script.Options{})
				if err == nil {
					err = program.Run(b.Context())
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
