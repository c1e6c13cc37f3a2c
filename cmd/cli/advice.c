/* Findings in words, with what to do.  The library knows no options. */
#include "cli/process.h"

/*
 * A code gets the first of its rows that names no option, or one that the
 * command has.
 */
static const struct {
	enum zw_code code;
	const char *option, *text;
} advice[] = {
	{ ZW_E_THREAD, "jobs", " (try -j 1)" },
	{ ZW_E_SPILL, "memory", " (see TMPDIR and --memory)" },
	{ ZW_E_NO_ORIGIN, "origin", ": give one with -o" },
	{ ZW_E_NO_ORIGIN, "state",
	    ": add $ORIGIN, or name the file NAME.zone" },
	{ ZW_E_INCLUDE, "no-include", " by --no-include" },
	{ ZW_E_OUTSIDE, "include-dir", "; --include-dir adds a folder" },
	{ ZW_E_PASSPHRASE, "passphrase-file", ": use --passphrase-file" },
	{ ZW_E_NOT_ZONE_KEY, "ref-key", ": is it for --ref-key?" },
	{ ZW_E_NOT_HOST_KEY, NULL, "; make a KEY with zone-keygen --host" },
	{ ZW_E_NO_KSK, "no-ksk",
	    ": make one with zone-keygen --ksk, or give --no-ksk" },
	{ ZW_E_WHICH_ALGORITHM, "algorithm", ": give it with -a" },
	{ ZW_E_NO_END, "until", ": give it with --until" },
	{ ZW_E_JITTER, "jitter", ": shorten --jitter" },
	{ ZW_E_NOT_NSEC3, "nsec3", ": --opt-out needs --nsec3" },
	{ ZW_E_NOT_HASHED, "nsec3",
	    ": --salt and --iterations need --nsec3 or --nsec2" },
	{ ZW_E_HISTORY_FULL, "keep", ": give --keep" },
	{ ZW_E_NEEDS_STREAM, "tcp", ": give --tcp" },
	{ ZW_E_NO_TIMES, "ignore-time", "; --ignore-time accepts that" },
	{ ZW_E_LONG_BRACKET, "max-bracket", "; --max-bracket changes it" },
	{ ZW_E_IETF_DELEG, NULL, " (in --code or ZONEWRIGHT_CODES)" },
	{ ZW_E_WHICH_POLICY, "policy-name", ": choose with --policy-name" },
	{ ZW_E_STEP, "allow", "; in an emergency, --allow overrides a rule" },
	{ ZW_RULE_CHAIN_GIVEN, NULL,
	    ": give the same input to zone-sign, or leave the chain out" },
	{ ZW_RULE_CHAIN_DROPPED, "only-types", ": zone-sign keeps it" },
	{ ZW_RULE_CNAME_CONFLICT, NULL, ": remove one of the two" },
	{ ZW_RULE_DS_FOR_ZSK, NULL, ": give the KSK's file, or --all" },
	{ ZW_RULE_DS_PATH, "parent-ds", " (see --parent-ds)" },
	{ ZW_RULE_DS_UNSEEN, "parent-ds", " (see --parent-ds)" },
	{ ZW_RULE_LAST_KSK, NULL, ": make its successor first" },
	{ ZW_RULE_CLOCK, "allow", ": set the clock, unless it is right now" },
	{ ZW_RULE_COMMAND_MISSING, "on",
	    ": give it again, or an empty one to end this" },
	{ ZW_RULE_DS_WRONG, "out",
	    "; send the DS that zone-keys --ds prints, and then give "
	    "--parent-ds again" },
	{ ZW_RULE_FORGET, "parent-ds", " (see --parent-ds)" },
	{ ZW_RULE_MANUAL_STEP, NULL, ": take it with zone-roll --step" },
	{ ZW_RULE_NEW_KEYS, NULL, ", or move the zone in with zone-import" },
	{ ZW_RULE_NOT_DELEGATED, NULL, ": add them to the parent's source" },
	{ ZW_RULE_PARENT_UNSEEN, "parent-ds",
	    ": check that the parent delegates the zone, and repeat the "
	    "query" },
	{ ZW_RULE_SERVER_BEHIND, "served",
	    ": see its log, and check its reload or transfer" },
	{ ZW_RULE_SERVER_EXPIRING, "served",
	    ": have it load the last version" },
	{ ZW_RULE_SERVER_REFUSES, "served",
	    ": add the zone to its configuration, or see its log" },
	{ ZW_RULE_SERVER_SILENT, "served",
	    ": check that server, and the queries for --served" },
	{ ZW_RULE_SOURCE_GONE, "forget",
	    ": bring it back, or give the zone up with --forget" },
	{ ZW_RULE_UNNAMED_ZONE, NULL,
	    ": add $ORIGIN, name the file NAME.zone, or use --zones" },
	{ ZW_RULE_VIEWS, NULL, "; for views, see zonewright-recipes(7)" },
	{ ZW_RULE_LEDGER, NULL,
	    "; to start a new ledger, move this one away, and give zone-verify "
	    "the zone that is being served as --previous" },
	{ ZW_RULE_MIXED_TTL, NULL, ": give them all one TTL" },
	{ ZW_RULE_NEW_ALGORITHM, "algorithm", "; -a chooses" },
	{ ZW_RULE_NO_ADT, NULL,
	    ": make the next key with zone-keygen --adt, or with deleg-adt in "
	    "the policy" },
	{ ZW_RULE_NO_CHAIN, "so", ": if it is signature-only, give --so" },
	{ ZW_RULE_OPAQUE, NULL,
	    ": if that is meant, move our type to another code" },
	{ ZW_RULE_OUT_OF_ZONE, NULL,
	    ": correct the name, or remove the record" },
	{ ZW_RULE_REFRESH, "refresh", ": shorten --refresh" },
	{ ZW_RULE_SHRUNK, "max-shrink", " that --max-shrink allows" },
	{ ZW_RULE_NO_REQUEST, "request", ": give --request" },
	{ ZW_RULE_SIGNATURE_SIGNER, "ref",
	    ": for a dnskeyref key, give --ref" },
	{ ZW_RULE_SINGLETON, NULL, ": keep one" },
	{ ZW_RULE_ZONE_FLAG, NULL, ": make them with zone-keygen --ref" },
};

static bool
has_option(const char *name)
{
	for (const struct poptOption *o = zw_cli_options; o->longName != NULL;
	     o++)
		if (strcmp(o->longName, name) == 0)
			return true;
	return false;
}

static const char *
advice_for(enum zw_code code)
{
	for (size_t i = 0; i < ZW_COUNT(advice); i++)
		if (advice[i].code == code &&
		    (advice[i].option == NULL || has_option(advice[i].option)))
			return advice[i].text;
	return "";
}

void
zw_cli_advise(struct zw_error *text, const struct zw_finding *f)
{
	zw_error_of(text, &zw_cli.ctx.codes, f);
	/*
	 * A finding that waiting cures gets no advice, and the gate's rules get
	 * theirs once for all of them.
	 */
	if (f->safe_from == 0)
		strlcat(text->text, advice_for(f->code), sizeof(text->text));
	if (f->level == ZW_LEVEL_ERROR &&
	    zw_rule_is(f->code, zw_cli.command->rules) &&
	    !zw_rule_is(f->code, ZW_OF_STEP))
		zw_error_set(text, NULL, "%s (--allow %s overrides this)",
		    text->text, zw_rule_name(f->code));
}

void
zw_cli_describe(struct zw_error *text, const struct zw_finding *f)
{
	zw_cli_advise(text, f);
	if (zw_rule_name(f->code) != NULL)
		zw_error_set(text, NULL, "%s [%s]", text->text,
		    zw_rule_name(f->code));
}
