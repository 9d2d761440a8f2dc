      * The account master as the mainframe keeps it: EBCDIC, packed.
       01  ACCOUNT-RECORD.
           05  ACCT-ID         PIC 9(8).
           05  NAME            PIC X(20).
           05  CITY            PIC X(12).
           05  BALANCE         PIC S9(9)V99 COMP-3.
           05  OPENED          PIC 9(8) COMP.
           05  FILLER          PIC X(10).
