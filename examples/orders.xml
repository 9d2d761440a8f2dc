<?xml version="1.0" encoding="UTF-8"?>
<orders batch="2026-03">
  <order id="1001" status="open">
    <customer>Jansen &amp; Zn</customer>
    <amount>120.50</amount>
  </order>
  <!-- on hold since March -->
  <order id="1002" status="open">
    <customer>Müller</customer>
    <amount>19.99</amount>
  </order>
  <order id="1003" status="paid">
    <customer>O'Brien</customer>
    <amount>7.01</amount>
  </order>
</orders>
