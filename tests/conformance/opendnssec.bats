#!/usr/bin/env bats
# The policies and the configuration that OpenDNSSEC ships and tests itself with.

load ../helpers
load ../import

# facts FILE: a line for each policy, read apart from zone-import.
facts() {
	"$PYTHON" - "$1" <<-'END'
		import sys, xml.etree.ElementTree as tree
		for p in tree.parse(sys.argv[1]).iter("Policy"):
		    keys = [p.find(f"Keys/{role}/Algorithm") for role in ("KSK", "ZSK")]
		    print(p.get("name"), keys[0].text, *(key.get("length") for key in keys),
		          p.findtext(".//Iterations", "none"), "--opt-out" * len(p.findall(".//OptOut")))
	END
}

@test "each policy is translated and signs, or is refused with its cause" {
	ods_start
	sed "s|@pkcs11_softhsm_module@|$SOFTHSM|; s|@OPENDNSSEC_[A-Z_]*@/enforcer|.|; s|@OPENDNSSEC_[A-Z_]*@/||
		s|>OpenDNSSEC<|>the token<|; s|>1234<|>s3\&amp;cret<|" "$ZW_DATA/opendnssec/conf.xml" >theirs/conf.xml
	export AGE=0
	count=0
	for file in "$ZW_DATA"/opendnssec/{,*/}kasp*.xml; do
		cp "$file" theirs/kasp.xml
		while read -r name algorithm ksk zsk iterations opt_out; do
			zone=z$((++count)).test chain=()
			[[ $iterations == none ]] || chain=(--nsec3 --iterations "$iterations" ${opt_out:+"$opt_out"})
			ods_zone $zone "$name"
			ods_key $zone ksk -a "$algorithm" -b "$ksk"
			ods_key $zone zsk -a "$algorithm" -b "$zsk"
			ods_sign $zone "${chain[@]}"
			echo -n "${file#"$ZW_DATA"/opendnssec/} $name: "
			if move opendnssec theirs/conf.xml $zone 2>err; then
				lacks 'it is left out' err >&2
				publish -q $zone
				same "$(essence signed/$zone.signed)" "$(essence theirs/$zone.signed)" >&2
				echo moved
			else
				sed -n 's/.*not moved: //p' err
			fi
		done < <(facts "$file")
	done >verdicts
	same "$(grep ': moved$' verdicts | xargs)" \
		'kasp-double-ds.xml default: moved kasp.xml default: moved kasp.xml lab: moved'
	same "$(grep -c 'kasp.xml:[0-9]*: .* lifetime of .* too short for its rollover' verdicts)" $((count - 3))
}
