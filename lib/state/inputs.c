#include "state/inputs.h"
#include "base/codec.h"
#include "base/file.h"
#include "state/folder.h"
#include "state/sealed.h"
#include "zone/lines.h"

#define INPUTS_MAX (256 * ZW_MIB)

/* In the first format, the path comes last and runs to the end. */
static bool
parse_names(struct zw_inputs *inputs, struct zw_text text)
{
	uint8_t child[ZW_NAME_MAX];
	struct zw_text stem;

	while (zw_text_skip(&text, "child ")) {
		if (!zw_text_split(&text, '\n', &stem) ||
		    !zw_stem_parse(child, stem))
			return false;
		zw_put_bytes(&inputs->children, zw_name_bytes(child));
	}
	if (!zw_text_skip(&text, "source ") || text.len < 2 ||
	    text.at[text.len - 1] != '\n')
		return false;
	zw_put(&inputs->source, text.at, text.len - 1);
	return true;
}

static int
take_ds(struct zw_inputs *inputs, struct zw_line *line, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_rr rr = { owner, .rclass = ZW_CLASS_IN };
	struct zw_buf rdata = { 0 };
	int status = 0;

	zw_line_name(line, owner);
	rr.ttl = zw_line_number(line, NULL, ZW_TTL_MAX);
	rr.type = (uint16_t)zw_line_number(line, NULL, UINT16_MAX);
	line->bad |= !zw_decode(&rdata, ZW_HEX, zw_line_word(line));
	rr.rdata = zw_buf_bytes(&rdata);
	if ((status = zw_buf_check(&rdata, e)) == 0 && !line->bad)
		status = zw_records_add(&inputs->ds, &rr, e);
	zw_buf_free(&rdata);
	return status;
}

static void
take_path(struct zw_buf *b, struct zw_line *line)
{
	char path[PATH_MAX] = "";

	zw_line_text(line, path, sizeof(path));
	zw_puts(b, path);
}

static int
take_line(void *arg, struct zw_line *line, struct zw_error *e)
{
	struct zw_inputs *inputs = arg;
	uint8_t child[ZW_NAME_MAX] = { 0 };

	if (zw_line_has(line, "whole")) {
		inputs->is_whole = true;
	} else if (zw_line_has(line, "source")) {
		take_path(&inputs->source, line);
	} else if (zw_line_has(line, "out")) {
		take_path(&inputs->out, line);
	} else if (zw_line_has(line, "child")) {
		zw_line_name(line, child);
		zw_put_bytes(&inputs->children, zw_name_bytes(child));
	} else if (zw_line_has(line, "ds")) {
		return take_ds(inputs, line, e);
	} else if (zw_line_has(line, "slip")) {
		return ZW_APPEND(&inputs->slips, e, zw_line_hash(line));
	}
	return 0;
}

static bool
read_first_format(struct zw_inputs *inputs, const char *dir)
{
	struct zw_buf text = { 0 };
	struct zw_error ignored;
	char path[PATH_MAX];
	const bool good = zw_path(path, &ignored, "%s/inputs", dir) == 0 &&
	    zw_lines_load(path, INPUTS_MAX, &text, &ignored) > 0 &&
	    parse_names(inputs, zw_text_of(zw_buf_bytes(&text)));

	zw_buf_free(&text);
	return good;
}

int
zw_inputs_read(struct zw_inputs *inputs, const char *dir, struct zw_error *e)
{
	int found =
	    zw_sealed_read(dir, "inputs", INPUTS_MAX, take_line, inputs, e);

	if (found == 0) {
		zw_inputs_free(inputs);
		found = read_first_format(inputs, dir);
	}
	if (inputs->source.failed || inputs->out.failed ||
	    inputs->children.failed)
		found = zw_fail_memory(e);
	if (found <= 0)
		zw_inputs_free(inputs);
	return found;
}

static void
put_path(struct zw_buf *b, const char *word, const struct zw_buf *path)
{
	char text[PATH_MAX];

	b->failed |= path->failed;
	if (path->len == 0)
		return;
	(void)snprintf(text, sizeof(text), "%.*s", (int)path->len, path->data);
	zw_puts(b, word);
	zw_put_word(b, text);
	zw_put8(b, '\n');
}

static void
print(struct zw_buf *b, const struct zw_inputs *inputs)
{
	zw_puts(b, inputs->is_whole ? "whole\n" : "in-part\n");
	put_path(b, "source", &inputs->source);
	put_path(b, "out", &inputs->out);
	b->failed |= inputs->children.failed;
	ZW_EACH_NAME(child, &inputs->children)
		zw_putf(b, "child %s\n", ZW_NAME(child));
	for (size_t i = 0; i < inputs->ds.count; i++) {
		const struct zw_rr *rr = &inputs->ds.at[i];

		zw_putf(b, "ds %s %" PRIu32 " %u", ZW_NAME(rr->owner), rr->ttl,
		    rr->type);
		zw_put_hex_word(b, rr->rdata.data, rr->rdata.len);
		zw_put8(b, '\n');
	}
	for (size_t i = 0; i < inputs->slips.count; i++)
		zw_putf(b, "slip %016" PRIx64 "\n", inputs->slips.at[i]);
}

bool
zw_inputs_equal(const struct zw_inputs *a, const struct zw_inputs *b)
{
	struct zw_buf x = { 0 }, y = { 0 };
	bool same;

	print(&x, a);
	print(&y, b);
	same = !x.failed && zw_bytes_equal(zw_buf_bytes(&x), zw_buf_bytes(&y));
	zw_buf_free(&x);
	zw_buf_free(&y);
	return same;
}

int
zw_inputs_write(const struct zw_inputs *inputs, const char *dir,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int status;

	print(&text, inputs);
	status = zw_sealed_write(dir, "inputs", &text, e);
	zw_buf_free(&text);
	return status;
}

void
zw_inputs_free(struct zw_inputs *inputs)
{
	zw_buf_free(&inputs->source);
	zw_buf_free(&inputs->out);
	zw_buf_free(&inputs->children);
	zw_records_free(&inputs->ds);
	free(inputs->slips.at);
	*inputs = (struct zw_inputs){ 0 };
}
