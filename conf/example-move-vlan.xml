<!--
  Moves the VLAN of example-named-vlan.xml to spare2. The kernel cannot move one, so the link is made
  again: it keeps its configuration, addresses and routes, and gets a new ifIndex.
-->
<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>customer-a</name>
    <parent xmlns="urn:ifyang:yang:ifyang-interfaces">spare2</parent>
  </interface>
</interfaces>
