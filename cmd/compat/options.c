/*
 * BIND's letters take no long forms and end at the first operand: getopt's way.
 */
#include <stdio.h>
#include <unistd.h>

#include "compat/options.h"

#include "base/clock.h"
#include "base/file.h"
#include "compat/times.h"
#include "dnssec/ds.h"

#define LETTERS                                                             \
	"+:3:AaCc:Dd:E:e:Ff:G:gH:hI:i:J:j:K:k:L:l:M:m:N:n:O:o:PpQqRr:Ss:T:" \
	"tUuVv:X:xZ:z"
#define KSKS_MAX 20
#define ONE_UNIT "one of the units y, mo, w, d, h, mi and s"

static const char usage[] =
    "usage: dnssec-signzone [OPTION...] ZONEFILE [KEY...]\n"
    "Zonewright's stand-in for BIND's signer; see zonewright-migrating(7).\n";

static const char *const refusals[CHAR_MAX] = {
	['E'] = "there are no engines; see zonewright-tokens(7)",
	['F'] = "FIPS mode is for OpenSSL's configuration to set",
	['J'] = "journals are not read; run rndc sync first",
	['l'] = "BIND has dropped it too",
	['m'] = "it is for debugging BIND",
	['p'] = "BIND has dropped it too",
	['r'] = "BIND has dropped it too",
	['U'] = "it is for testing BIND",
	['Z'] = "it is for testing BIND",
};

/* The last value of each letter; empty for a flag; NULL if it is not given. */
static const char *given[CHAR_MAX];

static int
bad_value(int letter, const char *wanted, struct zw_error *e)
{
	return zw_fail(e, "-%c: \"%s\" is not %s", letter, given[letter],
	    wanted);
}

/* Each of these leaves *VALUE alone if the letter is not given. */
static int
get_number(int letter, uint32_t max, int64_t *value, struct zw_error *e)
{
	uint32_t number;

	if (given[letter] == NULL)
		return 0;
	if (!zw_number_parse(zw_text(given[letter]), max, &number))
		return zw_fail(e,
		    "-%c: \"%s\" is not a number from 0 to %" PRIu32, letter,
		    given[letter], max);
	*value = number;
	return 0;
}

static int
get_ttl(int letter, int64_t *value, struct zw_error *e)
{
	if (given[letter] != NULL &&
	    (!zw_bind_duration(given[letter], value) || *value > ZW_TTL_MAX))
		return bad_value(letter, "a TTL with " ONE_UNIT, e);
	return 0;
}

static int
get_time(int letter, int64_t now, int64_t base, int64_t *value,
    struct zw_error *e)
{
	if (given[letter] != NULL &&
	    !zw_bind_time(given[letter], now, base, value))
		return bad_value(letter,
		    "[YYYYMMDD[HHMMSS]|now][+OFFSET], with " ONE_UNIT, e);
	return 0;
}

static int
get_times(struct zw_sign_params *s, int64_t now, struct zw_error *e)
{
	int64_t jitter = 0;

	if (get_time('s', now, now, &s->inception, e) != 0)
		return -1;
	s->expiration = s->inception + 30 * ZW_DAY;
	if (get_time('e', now, s->inception, &s->expiration, e) != 0 ||
	    get_time('X', now, s->inception, &s->keyset_expiration, e) != 0)
		return -1;
	if (given['X'] != NULL &&
	    (s->keyset_expiration <= s->inception ||
		s->keyset_expiration - s->inception > INT32_MAX))
		return bad_value('X', "within 68 years after the start", e);
	s->refresh = (s->expiration - s->inception) / 4;
	if (get_number('i', INT32_MAX, &s->refresh, e) != 0 ||
	    get_number('j', INT32_MAX, &jitter, e) != 0)
		return -1;
	s->jitter = (uint32_t)jitter;
	return 0;
}

/* Sets *INDEX to that of the letter's value among WORDS, if it is given. */
static int
get_word(int letter, const char *words, size_t *index, struct zw_error *e)
{
	struct zw_text rest = zw_text(words), word;

	for (*index = 0; given[letter] != NULL; ++*index) {
		if (!zw_text_word(&rest, &word))
			return zw_fail(e, "-%c: \"%s\" is none of: %s", letter,
			    given[letter], words);
		if (zw_text_is(word, given[letter]))
			break;
	}
	return 0;
}

static int
get_formats(struct zw_signzone_options *o, struct zw_error *e)
{
	static const enum zw_serial_policy policies[] = { ZW_SERIAL_KEEP,
		ZW_SERIAL_INCREMENT, ZW_SERIAL_INCREMENT, ZW_SERIAL_UNIXTIME,
		ZW_SERIAL_DATE };
	size_t input, output, serial;
	int64_t source = ZW_UNSET;

	if (get_word('I', "text raw raw=0 raw=1", &input, e) != 0 ||
	    get_word('O', "text full raw=0 raw=1 raw", &output, e) != 0 ||
	    get_word('N', "keep increment incr unixtime date", &serial, e) !=
		0 ||
	    get_number('L', UINT32_MAX, &source, e) != 0)
		return -1;
	o->raw_input = input > 0;
	o->raw_output = output > 1;
	o->header = (struct zw_raw_header){ output > 2, source != ZW_UNSET,
		(uint32_t)ZW_MAX(source, 0) };
	o->signing.serial_policy = policies[serial];
	if (o->dnssec_only &&
	    (o->raw_output || serial > 0 || given['M'] != NULL))
		return zw_fail(e,
		    "-D cannot be combined with -O raw, -N or -M");
	return 0;
}

static int
get_sync(struct zw_sign_params *s, struct zw_error *e)
{
	struct zw_text rest, item;
	uint32_t type;

	if (given['G'] == NULL)
		return 0;
	s->cdnskey = false;
	s->cds_digests = 0;
	rest = zw_text(given['G']);
	while (given['G'][0] != '\0' && zw_text_split(&rest, ',', &item)) {
		if (zw_text_is(item, "cdnskey"))
			s->cdnskey = true;
		else if (zw_text_skip(&item, "cds:") &&
		    zw_mnemonic_parse(zw_digest_names, item, 31, &type))
			s->cds_digests |= 1U << type;
		else
			return bad_value('G',
			    "a list of cdnskey and cds:DIGEST", e);
	}
	return 0;
}

static int
get_names(struct zw_signzone_options *o, struct zw_error *e)
{
	const char *origin = given['o'] != NULL ?
	    given['o'] :
	    o->input + zw_dir_length(o->input);

	o->rclass = ZW_CLASS_IN;
	if (given['c'] != NULL &&
	    !zw_class_parse(zw_text(given['c']), &o->rclass))
		return bad_value('c', "a class", e);
	if (zw_name_parse_loose(o->origin, zw_text(origin), e) != 0)
		return zw_fail_within(e, "the origin");
	o->output = given['f'] != NULL ? given['f'] : o->default_output;
	if (zw_is_key_path(o->output, ".private") ||
	    zw_is_key_path(o->output, ".key"))
		return zw_fail(e, "-f: %s is the name of a key", o->output);
	return zw_path(o->default_output, e, "%s.signed", o->input);
}

static int
gather(struct zw_signzone_params *p, int argc, char **argv, struct zw_error *e)
{
	static const char *ksks[KSKS_MAX + 1];
	size_t count = 0;
	int letter;

	p->ksks = ksks;
	while ((letter = getopt(argc, argv, LETTERS)) != -1) {
		if (letter == '?' || letter == ':')
			return zw_fail(e, "-%c %s", optopt,
			    letter == '?' ? "is no option" : "needs a value");
		if (refusals[letter] != NULL)
			return zw_fail(e, "-%c is not supported: %s", letter,
			    refusals[letter]);
		if (letter == 'k' && count == KSKS_MAX)
			return zw_fail(e, "-k can be given %d times", KSKS_MAX);
		if (letter == 'k')
			ksks[count++] = optarg;
		if (letter == 'A')
			p->opt_out = given['A'] == NULL;
		given[letter] = strchr(LETTERS, letter)[1] == ':' ? optarg : "";
	}
	return 0;
}

static void
get_flags(struct zw_signzone_options *o)
{
	struct zw_signzone_params *p = &o->params;

	p->key_dir = given['K'];
	p->ds_dir = given['d'];
	p->smart = given['S'] != NULL;
	p->ksk_only = given['x'] != NULL;
	p->ksk_signs_all = given['z'] != NULL;
	p->drop_inactive = given['Q'] != NULL;
	p->drop_unpublished = given['R'] != NULL;
	p->children_ds = given['g'] != NULL;
	p->new_chain = given['u'] != NULL;
	o->signing.salt = given['3'];
	o->signing.verify = given['a'] != NULL;
	o->dnssec_only = given['D'] != NULL;
	o->keyset = given['C'] != NULL;
	o->unverified = p->may_lack_zsk = given['P'] != NULL;
	o->signing.is_verified_later = !o->unverified;
	o->statistics = given['t'] != NULL;
	o->quiet = given['q'] != NULL;
}

int
zw_signzone_parse(struct zw_signzone_options *o, int argc, char **argv,
    int64_t now, struct zw_error *e)
{
	struct zw_signzone_params *p = &o->params;
	int64_t jobs = 0, level = 0;

	p->key_ttl = p->max_ttl = p->opt_out = ZW_UNSET;
	zw_sign_params_init(&o->signing, now);
	o->signing.like_bind = o->signing.no_ksk = true;
	o->signing.form = ZW_FORM_GENERIC;
	if (gather(p, argc, argv, e) != 0)
		return -1;
	if (given['V'] != NULL) {
		(void)puts("dnssec-signzone (Zonewright) " ZW_VERSION);
		return 1;
	}
	if (given['h'] != NULL || optind == argc) {
		(void)fputs(usage, stderr);
		return zw_fail(e, "give a zone file");
	}
	o->input = argv[optind];
	p->keys = (const char *const *)argv + optind + 1;
	get_flags(o);
	if (get_names(o, e) != 0 || get_times(&o->signing, now, e) != 0 ||
	    get_formats(o, e) != 0 || get_sync(&o->signing, e) != 0 ||
	    get_ttl('T', &p->key_ttl, e) != 0 ||
	    get_ttl('M', &p->max_ttl, e) != 0 ||
	    get_number('H', UINT16_MAX, &o->signing.iterations, e) != 0 ||
	    get_number('n', ZW_JOBS_MAX, &jobs, e) != 0 ||
	    get_number('v', INT32_MAX, &level, e) != 0)
		return -1;
	o->jobs = (unsigned)jobs;
	o->verbose = level > 0;
	return 0;
}
