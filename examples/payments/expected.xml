<?xml version="1.0" encoding="UTF-8"?>
<Batch xmlns="urn:example:payments:1">
  <Totals>
    <Count>3</Count>
    <Sum>4390.68</Sum>
  </Totals>
  <Payment reference="INV-2040">
    <Payee>Mill &amp; Grain Supply</Payee>
    <IBAN>NL50TEST0407814339</IBAN>
    <Amount currency="EUR">2546.21</Amount>
  </Payment>
  <Payment reference="INV-2041">
    <Payee>Zoë Packaging</Payee>
    <IBAN>NL20TEST0239163889</IBAN>
    <Amount currency="EUR">734.07</Amount>
  </Payment>
  <Payment reference="INV-2042">
    <Payee>Northern Dairy</Payee>
    <IBAN>NL61TEST0641392372</IBAN>
    <Amount currency="EUR">1110.40</Amount>
  </Payment>
</Batch>