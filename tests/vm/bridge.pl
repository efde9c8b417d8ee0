#!/usr/bin/perl
# bridge.pl TARGET COMMUNITY FOLDER: prints what SNMP::Info makes of the bridge, as Netdisco asks for it.
use strict;
use warnings;

use JSON::PP;
use SNMP::Info;
use SNMP::Info::Bridge;

package SNMP::Info::Host;
our @ISA     = qw(SNMP::Info::Bridge SNMP::Info);
our %MIBS    = ('BRIDGE-MIB' => 'dot1dBaseBridgeAddress');
our %FUNCS   = %SNMP::Info::Bridge::FUNCS;
our %MUNGE   = %SNMP::Info::Bridge::MUNGE;
our %GLOBALS = %SNMP::Info::Bridge::GLOBALS;

# Debian has no MIB text, so it gets the names that it looks for: below dot1dBridge, and with their types.
my %objects = (
    dot1dBaseBridgeAddress        => ['1 1',           'OCTET STRING'],
    dot1dBasePortIfIndex          => ['1 4 1 2',       'INTEGER'],
    dot1qTpFdbPort                => ['7 1 2 2 1 2',   'INTEGER'],
    dot1qVlanFdbId                => ['7 1 4 2 1 3',   'INTEGER'],
    dot1qVlanCurrentEgressPorts   => ['7 1 4 2 1 4',   'OCTET STRING'],
    dot1qVlanCurrentUntaggedPorts => ['7 1 4 2 1 5',   'OCTET STRING'],
    dot1qVlanStaticName           => ['7 1 4 3 1 1',   'OCTET STRING'],
    dot1qPvid                     => ['7 1 4 5 1 1',   'INTEGER'],
);
my ($target, $community, $folder) = @ARGV;
open my $names, '>', "$folder/names.txt" or die $!;
print $names "BRIDGE-MIB DEFINITIONS ::= BEGIN\n";
for my $name (sort keys %objects) {
    my ($parent, $number) = $objects{$name}[0] =~ /(.*) (\d+)/;
    print $names "parentOf$name OBJECT IDENTIFIER ::= { iso 3 6 1 2 1 17 $parent }\n",
        "$name OBJECT-TYPE SYNTAX $objects{$name}[1] MAX-ACCESS read-only STATUS current\n",
        "    DESCRIPTION \"\" ::= { parentOf$name $number }\n";
}
print $names "END\n";
close $names;

my $host = SNMP::Info::Host->new(MibDirs => [$folder], Session => SNMP::Session->new(
    DestHost => $target, Community => $community, Version => 2, Timeout => 30e6, UseEnums => 1));
print JSON::PP::encode_json({ map { $_ => scalar $host->$_() }
    qw(b_mac bp_index fw_mac fw_port qb_fw_vlan i_vlan i_vlan_membership i_vlan_membership_untagged v_name) });
