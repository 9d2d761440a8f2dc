       01  ACCOUNT.
           05  ACCT-ID    PIC 9(6).
           05  NAME       PIC X(16).
           05  BALANCE    PIC S9(7)V99 COMP-3.
           05  INTEREST   PIC S9(5)V99 COMP-3.
           05  OPENED     PIC 9(8).
           05  ACTIVE     PIC X.
           05  UPDATED-TS PIC X(19).
