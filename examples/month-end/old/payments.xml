<?xml version="1.0" encoding="ISO-8859-1"?>
<p:payments xmlns:p="urn:example:payments" created="2024-01-31T22:07:00">
<p:payment id="P1" account="1001"><p:amount currency="EUR">120.00</p:amount></p:payment>
<p:payment id="P2" account="1003"><p:amount currency="EUR">4500.00</p:amount></p:payment>
<p:payment id="P3" account="1008"><p:amount currency="EUR">18.95</p:amount></p:payment>
</p:payments>
