#!/usr/bin/perl
# aggregates.pl TARGET COMMUNITY FOLDER: prints what SNMP::Info takes for each port's aggregate.
use strict;
use warnings;

use JSON::PP;
use SNMP::Info;
use SNMP::Info::IEEE802dot3ad;

# A device class, as Netdisco's are made. It has no BRIDGE-MIB.
package SNMP::Info::Host;
our @ISA     = qw(SNMP::Info::IEEE802dot3ad SNMP::Info);
our %MIBS    = ('IEEE8023-LAG-MIB' => $SNMP::Info::IEEE802dot3ad::MIBS{'IEEE8023-LAG-MIB'});
our %FUNCS   = %SNMP::Info::IEEE802dot3ad::FUNCS;
our %MUNGE   = %SNMP::Info::IEEE802dot3ad::MUNGE;
our %GLOBALS = ();
sub bp_index { return {} }

my ($target, $community, $folder) = @ARGV;
open my $names, '>', "$folder/names.txt" or die $!;
print $names <<'EOT';
IEEE8023-LAG-MIB DEFINITIONS ::= BEGIN
objects OBJECT IDENTIFIER ::= { iso 2 840 10006 300 43 1 }
listEntry OBJECT IDENTIFIER ::= { objects 1 2 1 }
dot3adAggPortSelectedAggID OBJECT IDENTIFIER ::= { objects 2 1 1 12 }
dot3adAggPortListPorts OBJECT-TYPE
    SYNTAX OCTET STRING MAX-ACCESS read-only STATUS current DESCRIPTION "" ::= { listEntry 1 }
END
EOT
close $names;

my $host = SNMP::Info::Host->new(MibDirs => [$folder], Session => SNMP::Session->new(
    DestHost => $target, Community => $community, Version => 2, Timeout => 30e6));
print JSON::PP::encode_json($host->agg_ports_lag());
