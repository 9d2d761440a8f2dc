<?xml version="1.0" encoding="UTF-8"?>
<payments xmlns="urn:example:payments" created="2024-02-01T06:15:11">
  <payment account="1008" id="P3">
    <amount currency="EUR">18.95</amount>
  </payment>
  <payment account="1001" id="P1">
    <amount currency="EUR">120.00</amount>
  </payment>
  <payment account="1003" id="P2">
    <amount currency="EUR">4500.00</amount>
  </payment>
</payments>
