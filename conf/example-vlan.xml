<!--
  One port shut, one in use, and a VLAN that ifyangd creates on it: the shape of RFC 8343's
  appendices D and E. Linux has a single loopback, so a dummy link plays the second one.
  Change spare0, which it takes down, and spare1 to your own names. Then:
  ifyangctl edit example-vlan.xml
-->
<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"
            xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type"
            xmlns:ify="urn:ifyang:yang:ifyang-interfaces">
  <interface>
    <name>spare0</name>
    <type>ianaift:ethernetCsmacd</type>
    <enabled>false</enabled>
  </interface>
  <interface>
    <name>spare1</name>
    <type>ianaift:ethernetCsmacd</type>
    <enabled>true</enabled>
  </interface>
  <interface>
    <name>spare1.10</name>
    <enabled>true</enabled>
    <ify:kind>ify:vlan</ify:kind>
    <ify:create>true</ify:create>
    <ify:parent>spare1</ify:parent>
    <ify:vlan-id>10</ify:vlan-id>
  </interface>
  <interface>
    <name>lo1</name>
    <enabled>true</enabled>
    <ify:kind>ify:dummy</ify:kind>
    <ify:create>true</ify:create>
  </interface>
</interfaces>
