<!--
  Moves the VLAN of example-named-vlan.xml to eth2. The kernel cannot move one, so the link is made
  again: it keeps its configuration, and gets a new ifIndex and no IP address.
-->
<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>customer-a</name>
    <parent xmlns="urn:ifyang:yang:ifyang-interfaces">eth2</parent>
  </interface>
</interfaces>
