<?xml version="1.0" encoding="UTF-8"?>
<Statement xmlns="urn:example:statement" xmlns:b="urn:example:bank">
  <b:Account>NL00BANK0123456789</b:Account>
  <Entry><Amount currency="EUR">0.10</Amount></Entry>
  <Entry><Amount currency="EUR">0.20</Amount></Entry>
  <Total>0.30</Total>
</Statement>
