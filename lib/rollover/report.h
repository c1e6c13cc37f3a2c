/* Plans in words, as zone-roll(1) and zone-keys(1) print them. */
#ifndef ZW_ROLLOVER_REPORT_H
#define ZW_ROLLOVER_REPORT_H

#include "base/json.h"
#include "rollover/plan.h"

/* One step of one key of a plan. */
struct zw_plan_step {
	int64_t time;
	enum zw_action action;
	size_t key; /* its index */
};

/* words.c: moves STEP, which is all zero at first, on to the plan's next. */
bool zw_plan_next_step(const struct zw_plan *p, struct zw_plan_step *step);
/* Appends "ZSK 1", or "the new ZSK". */
void zw_put_plan_key(struct zw_buf *b, const struct zw_plan_key *k);
/* Appends what STEP does, such as "publish ZSK 1". */
void zw_put_plan_step(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan_step *step);
/* Appends a line after PREFIX for each thing that is wanted of the parent. */
void zw_put_parent_actions(struct zw_buf *b, const struct zw_plan *p,
    const char *prefix);
/*
 * Appends the DS records that the parent should have, as a master file's lines.
 */
int zw_put_plan_ds(struct zw_buf *b, const struct zw_plan *p,
    struct zw_error *e);
/* Appends a line for each step that P has taken. */
void zw_put_plan_steps(struct zw_buf *b, const struct zw_plan *p);
/* 1 if something is wanted of the parent, which is appended with the DS. */
int zw_put_parent_request(struct zw_buf *b, const struct zw_plan *p,
    struct zw_error *e);
/*
 * Appends the steps that P has taken, and what the operator must know of them.
 */
int zw_put_plan_report(struct zw_buf *b, struct zw_plan *p, struct zw_error *e);

/* The forms in which registrars and parents ask for the DS. */
enum zw_ds_form {
	ZW_DS_RECORDS,
	ZW_DS_FIELDS,
	ZW_DS_DNSKEY,
	ZW_DS_NSUPDATE,
};

/* forms.c: appends what the parent should have, in that FORM. */
int zw_put_ds_form(struct zw_buf *b, const struct zw_plan *p,
    enum zw_ds_form form, struct zw_error *e);
/*
 * The same in all forms, with what is to go and since when that is awaited; or
 * NULL.
 */
json_t *zw_json_of_parent(const struct zw_plan *p);

/* Each of these appends the keys of P, and their FUTURE.  table.c: */
int zw_put_plan_table(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan *future, struct zw_error *e);
/* The same as a line of JSON. */
int zw_put_plan_json(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan *future, struct zw_error *e);
/* timeline.c: the same as a bar for each key. */
int zw_put_plan_timeline(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan *future, struct zw_error *e);

#endif
