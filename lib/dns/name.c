#include "dns/name.h"
#include "base/octets.h"

unsigned
zw_name_labels(const uint8_t *name)
{
	unsigned labels = 0;

	for (; name[0] != 0; name = zw_name_parent(name))
		labels++;
	return labels;
}

const uint8_t *
zw_name_suffix(const uint8_t *name, unsigned labels)
{
	for (unsigned n = zw_name_labels(name); n > labels; n--)
		name = zw_name_parent(name);
	return name;
}

void
zw_name_copy(uint8_t *to, const uint8_t *name)
{
	memmove(to, name, zw_name_len(name));
}

/*
 * Length octets are below 64, so lowering the whole wire form leaves them
 * alone.
 */
void
zw_name_lower(uint8_t *to, const uint8_t *name)
{
	size_t len = zw_name_len(name);

	memmove(to, name, len);
	zw_lower_all(to, len);
}

static bool
join(uint8_t *to, struct zw_bytes labels, const uint8_t *suffix)
{
	uint8_t joined[ZW_NAME_MAX];
	size_t len = zw_name_len(suffix);

	if (labels.len + len > ZW_NAME_MAX)
		return false;
	memcpy(joined, labels.data, labels.len);
	memcpy(joined + labels.len, suffix, len);
	memcpy(to, joined, labels.len + len);
	return true;
}

bool
zw_name_child(uint8_t *to, struct zw_text label, const uint8_t *parent)
{
	uint8_t wire[1 + ZW_LABEL_MAX];

	if (label.len == 0 || label.len > ZW_LABEL_MAX)
		return false;
	wire[0] = (uint8_t)label.len;
	memcpy(wire + 1, label.at, label.len);
	return join(to, (struct zw_bytes){ wire, 1 + label.len }, parent);
}

bool
zw_name_rebase(uint8_t *to, const uint8_t *name, const uint8_t *from,
    const uint8_t *onto)
{
	size_t kept = zw_name_len(name) - zw_name_len(from);

	return join(to, (struct zw_bytes){ name, kept }, onto);
}

/* Orders the first labels of two names. */
static int
label_compare(const uint8_t *a, const uint8_t *b)
{
	size_t shared = ZW_MIN(a[0], b[0]);

	for (size_t i = 1; i <= shared; i++)
		if (a[i] != b[i] && zw_lower(a[i]) != zw_lower(b[i]))
			return ZW_ORDER(zw_lower(a[i]), zw_lower(b[i]));
	return ZW_ORDER(a[0], b[0]);
}

bool
zw_name_equal(const uint8_t *a, const uint8_t *b)
{
	while (a[0] == b[0] && label_compare(a, b) == 0) {
		if (a[0] == 0)
			return true;
		a = zw_name_parent(a);
		b = zw_name_parent(b);
	}
	return false;
}

bool
zw_name_within(const uint8_t *name, const uint8_t *ancestor)
{
	return zw_name_equal(zw_name_suffix(name, zw_name_labels(ancestor)),
	    ancestor);
}

bool
zw_name_below(const uint8_t *name, const uint8_t *ancestor)
{
	return name[0] != 0 && zw_name_within(zw_name_parent(name), ancestor);
}

/* Notes where each label starts, and returns their number. */
static unsigned
split(uint8_t starts[ZW_LABELS_MAX], const uint8_t *name)
{
	unsigned labels = 0;

	for (size_t at = 0; name[at] != 0; at += name[at] + 1U)
		starts[labels++] = (uint8_t)at;
	return labels;
}

/* Orders two names and counts the labels that they share. */
static int
diverge(const uint8_t *a, const uint8_t *b, unsigned *shared)
{
	uint8_t in_a[ZW_LABELS_MAX], in_b[ZW_LABELS_MAX];
	unsigned na = split(in_a, a), nb = split(in_b, b);

	for (*shared = 0; na > 0 && nb > 0; ++*shared) {
		int order = label_compare(a + in_a[--na], b + in_b[--nb]);

		if (order != 0)
			return order;
	}
	return ZW_ORDER(na, nb);
}

unsigned
zw_name_shared(const uint8_t *a, const uint8_t *b)
{
	unsigned shared;

	diverge(a, b, &shared);
	return shared;
}

int
zw_name_compare(const uint8_t *a, const uint8_t *b)
{
	size_t len = zw_name_len(a);
	unsigned shared;

	/* Most comparisons are of one name with itself, or with a sibling. */
	if (a[0] != 0 && b[0] != 0 &&
	    zw_bytes_equal((struct zw_bytes){ a + a[0] + 1, len - a[0] - 1 },
		zw_name_bytes(zw_name_parent(b))))
		return label_compare(a, b);
	return diverge(a, b, &shared);
}

/*
 * The key has the labels from right to left, each ended by a 0.  Inside a
 * label, the octets 0 and 1 are escaped as 1 1 and 1 2.
 */
size_t
zw_name_key(uint8_t key[ZW_SORT_KEY_MAX], const uint8_t *name)
{
	uint8_t starts[ZW_LABELS_MAX];
	size_t len = 0;

	for (unsigned n = split(starts, name); n > 0; n--) {
		const uint8_t *label = name + starts[n - 1];

		for (size_t i = 1, last = label[0]; i <= last; i++) {
			uint8_t octet = zw_lower(label[i]);

			if (octet <= 1) {
				key[len++] = 1;
				octet++;
			}
			key[len++] = octet;
		}
		key[len++] = 0;
	}
	return len;
}

const uint8_t *
zw_take_name(struct zw_cursor *c)
{
	size_t len = 0, limit = ZW_MIN(c->left, ZW_NAME_MAX);

	while (len < limit && c->next[len] != 0 && c->next[len] <= ZW_LABEL_MAX)
		len += c->next[len] + 1U;
	if (len < limit && c->next[len] == 0)
		return zw_take(c, len + 1);
	zw_take(c, SIZE_MAX);
	return ZW_ROOT;
}
