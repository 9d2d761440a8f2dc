       01  TRANS.
           05  TRANS-NO  PIC 9(5).
           05  BRANCH    PIC X(5).
           05  ACCT-NO   PIC 9(6).
           05  AMOUNT    PIC S9(7)V99 SIGN LEADING SEPARATE.
