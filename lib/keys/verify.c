#include "keys/curve.h"
#include "keys/evp.h"

/* Precomputing a table for a P-256 key pays from about this many signatures. */
#define TABLE_WORTH 400

struct zw_public {
	const struct zw_algorithm *algorithm;
	EVP_PKEY *pkey; /* NULL unless the key is valid */
	struct zw_evp *evp;
	bool wants_table;
	size_t seen;
	struct zw_ecdsa_table *table;
};

struct zw_public *
zw_public_new(const struct zw_ctx *ctx, uint8_t algorithm, struct zw_bytes key,
    struct zw_error *e)
{
	struct zw_public *p = zw_alloc(1, sizeof(*p), e);
	int valid;

	if (p == NULL ||
	    (p->algorithm = zw_algorithm_find(&ctx->codes, algorithm)) == NULL)
		return p;
	p->wants_table =
	    algorithm == ZW_ECDSAP256SHA256 && zw_curve_usable(ctx);
	valid = zw_pkey_from_public(p->algorithm, key, &p->pkey, e);
	if (valid > 0 &&
	    (p->evp = zw_evp_new(p->algorithm, p->pkey, false, e)) == NULL)
		valid = -1;
	if (valid < 0) {
		zw_public_free(p);
		return NULL;
	}
	return p;
}

bool
zw_public_is_valid(const struct zw_public *p)
{
	return p->pkey != NULL;
}

int
zw_public_verify(struct zw_public *p, struct zw_check *checks, size_t count,
    struct zw_error *e)
{
	p->seen += count;
	if (p->wants_table && p->pkey != NULL && p->seen > TABLE_WORTH) {
		if (p->table == NULL &&
		    (p->table = zw_ecdsa_table_new(p->algorithm, p->pkey, e)) ==
			NULL)
			return -1;
		return zw_ecdsa_table_verify(p->table, checks, count, e);
	}
	for (size_t i = 0; i < count; i++) {
		int good = p->pkey == NULL ?
		    0 :
		    zw_evp_verify(p->evp, checks[i].data, checks[i].signature,
			e);

		if (good < 0)
			return -1;
		checks[i].good = good > 0;
	}
	return 0;
}

void
zw_public_free(struct zw_public *p)
{
	if (p == NULL)
		return;
	zw_ecdsa_table_free(p->table);
	zw_evp_free(p->evp);
	EVP_PKEY_free(p->pkey);
	free(p);
}

int
zw_verify(const struct zw_ctx *ctx, uint8_t algorithm, struct zw_bytes key,
    struct zw_bytes data, struct zw_bytes signature, struct zw_error *e)
{
	struct zw_public *p = zw_public_new(ctx, algorithm, key, e);
	struct zw_check check = { data, signature, false };
	int status = p != NULL ? zw_public_verify(p, &check, 1, e) : -1;

	zw_public_free(p);
	return status != 0 ? -1 : check.good;
}
