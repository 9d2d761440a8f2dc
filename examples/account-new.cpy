      * The same accounts after migration: lines of text, zoned digits.
       01  ACCOUNT-RECORD.
           05  ACCT-ID         PIC 9(8).
           05  NAME            PIC X(20).
           05  CITY            PIC X(12).
           05  BALANCE         PIC S9(9)V99.
           05  OPENED          PIC 9(8).
