<!--
  A VLAN under a name that says nothing about its parent, as in RFC 8343's appendix F.5.
  example-move-vlan.xml then moves it to another port.
-->
<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"
            xmlns:ify="urn:ifyang:yang:ifyang-interfaces">
  <interface>
    <name>customer-a</name>
    <description>Customer A, circuit 1138</description>
    <enabled>true</enabled>
    <ify:kind>ify:vlan</ify:kind>
    <ify:create>true</ify:create>
    <ify:parent>spare1</ify:parent>
    <ify:vlan-id>5</ify:vlan-id>
  </interface>
</interfaces>
