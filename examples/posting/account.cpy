       01  ACCOUNT.
           05  ACCT-NO   PIC 9(6).
           05  NAME      PIC X(20).
           05  BALANCE   PIC S9(9)V99 SIGN LEADING SEPARATE.
