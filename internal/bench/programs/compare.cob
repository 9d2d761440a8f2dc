*> Writes the records that both files have to matched.out, and all others to unique.out.
identification division.
program-id. match.
environment division.
input-output section.
file-control.
    select file-a assign to "a.dat" organization line sequential.
    select file-b assign to "b.dat" organization line sequential.
    select file-matched assign to "matched.out" organization line sequential.
    select file-unique assign to "unique.out" organization line sequential.
data division.
file section.
fd file-a.
01 rec-a.
   05 id-a pic 9(10).
   05 filler pic x(89).
fd file-b.
01 rec-b.
   05 id-b pic 9(10).
   05 filler pic x(89).
fd file-matched.
01 rec-matched pic x(99).
fd file-unique.
01 rec-unique pic x(99).
working-storage section.
01 end-a pic x value "N".
01 end-b pic x value "N".
01 matched binary-long value 0.
01 unmatched binary-long value 0.
01 shown-matched pic z(9)9.
01 shown-unmatched pic z(9)9.
procedure division.
    open input file-a file-b output file-matched file-unique
    perform read-a
    perform read-b
    perform until end-a = "Y" and end-b = "Y"
        evaluate true
            when end-b = "Y" or (end-a = "N" and id-a < id-b)
                add 1 to unmatched
                write rec-unique from rec-a
                perform read-a
            when end-a = "Y" or id-a > id-b
                add 1 to unmatched
                write rec-unique from rec-b
                perform read-b
            when other
                add 1 to matched
                write rec-matched from rec-a
                perform read-a
                perform read-b
        end-evaluate
    end-perform
    close file-a file-b file-matched file-unique
    move matched to shown-matched
    move unmatched to shown-unmatched
    display function trim(shown-matched) " " function trim(shown-unmatched)
    stop run.
read-a.
    read file-a at end move "Y" to end-a end-read.
read-b.
    read file-b at end move "Y" to end-b end-read.
