#include "zone/reader_extent.h"

struct state {
	struct zw_extent extent;
	size_t depth;
	bool quoted;
	/*
	 * Inside brackets, the quoted value of a service parameter may run over
	 * lines (draft-homburg-deleg-incremental-dnssec-00, figure 2).  Once
	 * one has, it is the likeliest to be the quote that is left open.
	 */
	bool may_span, has_spanned;
	uint32_t bracket_at, quote_at;
};

static void
fault(struct state *s, const char *cause, uint32_t at)
{
	if (s->extent.fault == NULL) {
		s->extent.fault = cause;
		s->extent.fault_at = at;
	}
}

/* Acts on the special character at AT, and returns the last that it uses. */
static const char *
step(struct state *s, const char *at, const char *end)
{
	uint32_t *lines = &s->extent.lines;

	if (*at == '\0') {
		fault(s, "a NUL octet: this is not a text file", *lines);
	} else if (*at == '\n') {
		if (s->quoted && !s->may_span) {
			fault(s, "a quote is left open", s->quote_at);
			s->quoted = false;
		}
		s->has_spanned |= s->quoted;
		++*lines;
	} else if (*at == '\\') {
		if (at + 1 < end && (at[1] != '\n' || s->quoted))
			*lines += *++at == '\n';
	} else if (*at == '"') {
		s->quoted = !s->quoted;
		s->may_span = s->depth > 0 && at[-1] == '=';
		if (!s->has_spanned)
			s->quote_at = *lines;
	} else if (s->quoted) {
		return at;
	} else if (*at == ';') {
		const char *newline = memchr(at, '\n', (size_t)(end - at));

		return (newline != NULL ? newline : end) - 1;
	} else if (*at == '(') {
		if (s->depth++ == 0)
			s->bracket_at = *lines;
	} else if (s->depth > 0) {
		s->depth--;
	} else {
		fault(s, "\")\" closes no bracket", *lines);
	}
	return at;
}

struct zw_extent
zw_extent(struct zw_text text)
{
	const char *at = text.at, *end = text.at + text.len;
	struct state s = { 0 };

	for (;; at = step(&s, at, end) + 1) {
		at += strcspn(at, "\n\";()\\");
		if (at == end || (*at == '\n' && s.depth == 0))
			break;
	}
	if (s.depth > 0 && !(s.quoted && s.has_spanned))
		fault(&s, "a bracket is left open", s.bracket_at);
	if (s.quoted)
		fault(&s, "a quote is left open", s.quote_at);
	s.extent.len = (size_t)(at - text.at);
	s.extent.complete = at < end;
	return s.extent;
}
