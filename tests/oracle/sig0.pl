# usage: sig0.pl verify KEY FILE, sig0.pl sign KEY
# Net::DNS::SEC checks a request's SIG(0), or writes a signed update.
use strict;
use warnings;
use MIME::Base64;
use Net::DNS;
use Net::DNS::SEC;
use Net::DNS::ZoneFile;

# BIND writes a P-256 key without its leading zeros.  Net::DNS::SEC 1.20 puts
# them back at the end, and would sign with another key.
sub private_key {
	my $private = Net::DNS::SEC::Private->new(shift);

	return $private if $private->algorithm != 13;
	my $number = substr "\0" x 32 . decode_base64($private->PrivateKey), -32;
	return Net::DNS::SEC::Private->new(
	    PrivateKey => encode_base64($number, ''),
	    map { $_ => $private->$_ } qw(algorithm keytag signame));
}

my ($action, $key, $file) = @ARGV;

if ($action eq 'sign') {
	my $update = Net::DNS::Update->new('example.test');
	$update->push(update => rr_add('new.example.test. 60 A 192.0.2.9'));
	$update->sign_sig0(private_key("$key.private"));
	binmode STDOUT;
	print $update->data;
	exit;
}
open my $in, '<:raw', $file or die "$file: $!\n";
my $wire = do { local $/; <$in> };
my $packet = Net::DNS::Packet->new(\$wire) or die "$@\n";
my $sig = $packet->sigrr or die "no SIG(0)\n";
$sig->verify($packet, Net::DNS::ZoneFile->new("$key.key")->read)
    or die $sig->vrfyerrstr, "\n";
