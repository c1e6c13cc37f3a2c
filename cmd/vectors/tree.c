/*
 * One root for the cases of standard DNSSEC, and what it takes to serve them.
 */
#include "base/file.h"
#include "vectors/dnssec.h"
#include "zone/write.h"

static const char hints[] = ".\t3600000\tIN\tNS\tns.\n"
			    "ns.\t3600000\tIN\tA\t" ZW_TREE_ADDRESS "\n";

static const char server[] = "# In this folder: nsd -d -c nsd.conf\n"
			     "server:\n"
			     "\tip-address: " ZW_TREE_ADDRESS "\n"
			     "\tzonesdir: \".\"\n"
			     "\tusername: \"\"\n"
			     "\tchroot: \"\"\n"
			     "\tdatabase: \"\"\n"
			     "\tpidfile: \"\"\n"
			     "\txfrdfile: \"\"\n"
			     "\tzonelistfile: \"zone.list\"\n"
			     "\tminimal-responses: yes\n"
			     "\trrl-ratelimit: 0\n"
			     "\trrl-whitelist-ratelimit: 0\n"
			     "remote-control:\n"
			     "\tcontrol-enable: no\n";

/* The files that grow with each case. */
struct tree {
	struct zw_suite *s;
	struct zw_buf conf, questions, text;
};

static int
write_zone(struct tree *t, const struct zw_case_zone *z, struct zw_error *e)
{
	const struct zw_store *zone = z->edit.zone;
	char path[PATH_MAX];

	if (zone == NULL)
		return 0;
	t->text.len = 0;
	if (zw_path(path, e, "zones/%szone",
		zone->apex[0] != 0 ? ZW_NAME(zone->apex) : "root.") != 0 ||
	    zw_store_write(zone, t->s->style,
		&(struct zw_output){ .memory = &t->text }, e) != 0)
		return -1;
	zw_putf(&t->conf, "zone:\n\tname: \"%s\"\n\tzonefile: \"%s\"\n",
	    ZW_NAME(zone->apex), path);
	return zw_folder_write(&t->s->folder, path, &t->text, e);
}

static int
write_case(struct tree *t, const struct zw_dnssec_case *c, struct zw_error *e)
{
	struct zw_case_zones zones = { 0 };
	const struct zw_test_question *q = &zones.question;
	int status = -1;

	zw_case_reset(t->s);
	if (zw_dnssec_zones(t->s, c, &zones, e) == 0 &&
	    write_zone(t, &zones.child, e) == 0)
		status = write_zone(t, &zones.sub, e);
	zw_case_zone_close(&zones.child);
	zw_case_zone_close(&zones.sub);
	zw_putf(&t->questions, "%s\t%s\t", ZW_NAME(q->name),
	    ZW_TYPE(&t->s->ctx.codes, q->type));
	zw_put_expectation(&t->questions, &q->expected);
	zw_put8(&t->questions, '\n');
	t->s->ncases++;
	return status;
}

static int
write_root(struct tree *t, const zw_dnssec_list *list, struct zw_error *e)
{
	struct zw_case_zone root = { 0 };
	struct zw_records anchor = { 0 };
	int status = -1;

	zw_case_reset(t->s);
	if (zw_dnssec_root(t->s, list->at, list->count, &root, &anchor, e) ==
		0 &&
	    write_zone(t, &root, e) == 0) {
		t->text.len = 0;
		zw_records_print(&t->text, t->s->style, &anchor);
		status = zw_folder_write(&t->s->folder, "root.ds", &t->text, e);
	}
	zw_case_zone_close(&root);
	zw_records_free(&anchor);
	return status;
}

static int
write_tree(struct tree *t, zw_dnssec_list *list, struct zw_error *e)
{
	struct zw_folder *f = &t->s->folder;
	const char *path;
	size_t kept = 0;

	/* A resolver has one clock. */
	for (size_t i = 0; i < list->count; i++)
		if (list->at[i].clock == 0)
			list->at[kept++] = list->at[i];
	list->count = kept;
	zw_puts(&t->conf, server);
	if (write_root(t, list, e) != 0)
		return -1;
	for (size_t i = 0; i < list->count; i++)
		if (write_case(t, &list->at[i], e) != 0)
			return -1;
	if (zw_folder_write_text(f, "README", zw_tree_readme, e) != 0 ||
	    zw_folder_write_text(f, "root.hints", hints, e) != 0 ||
	    zw_folder_write(f, "nsd.conf", &t->conf, e) != 0 ||
	    zw_buf_check(&t->questions, e) != 0 ||
	    (path = zw_folder_claim(f, "questions.tsv", e)) == NULL)
		return -1;
	return zw_output_replace(path, zw_buf_bytes(&t->questions), e);
}

int
zw_tree_write(struct zw_suite *s, const char *dir, struct zw_error *e)
{
	struct tree t = { s };
	zw_dnssec_list list = { 0 };
	int status = -1;

	if (zw_folder_open(&s->folder, dir, "zones", e) == 0 &&
	    zw_shared_keys_make(s, e) == 0 &&
	    zw_dnssec_gather(s, &list, e) == 0)
		status = write_tree(&t, &list, e);
	free(list.at);
	zw_buf_free(&t.conf);
	zw_buf_free(&t.questions);
	zw_buf_free(&t.text);
	return status;
}
