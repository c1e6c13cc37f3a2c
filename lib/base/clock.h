/* Durations, UTC times as seconds since 1970, and serial arithmetic. */
#ifndef ZW_BASE_CLOCK_H
#define ZW_BASE_CLOCK_H

#include "base/text.h"

#define ZW_HOUR INT64_C(3600)
#define ZW_DAY (24 * ZW_HOUR)
/* The time at which something ends that has no end in sight. */
#define ZW_NEVER INT64_MAX
#define ZW_TIME_SIZE sizeof("YYYY-MM-DDTHH:MM:SSZ")
#define ZW_STAMP_SIZE sizeof("YYYYMMDDHHMMSS")

/* Seconds, or numbers with the units w, d, h, m and s, as in "1d12h". */
bool zw_period_parse(struct zw_text text, uint32_t *seconds);
/* The same outside master files, also with y (365d), mo (30d) and mi. */
bool zw_duration_parse(struct zw_text text, uint32_t *seconds);

/* A time in UTC, exactly as strftime() would write it with FORMAT. */
bool zw_date_parse(struct zw_text text, const char *format, int64_t *time);
#define ZW_DATE_TIME "%04Y-%m-%dT%T"
/* YYYYMMDDHHMMSS and nothing else. */
bool zw_stamp_parse(struct zw_text text, int64_t *time);
/* Whether an offset has an "m" that may mean months: any but after hours. */
bool zw_time_is_ambiguous(struct zw_text text);
/* Any form of a time that zonewright(7) lists. */
bool zw_time_parse(struct zw_text text, int64_t now, int64_t *time);

/* YYYYMMDDHHMMSS, for a time in the years 1 to 9999.  Returns TEXT. */
char *zw_stamp(char text[ZW_STAMP_SIZE], int64_t time);
/* The same in storage that lasts to the end of the block. */
#define ZW_STAMP(time) zw_stamp((char[ZW_STAMP_SIZE]){ 0 }, time)

/* The same as in ISO 8601, as people and JSON get it. */
char *zw_time_text(char text[ZW_TIME_SIZE], int64_t time);
#define ZW_TIME(time) zw_time_text((char[ZW_TIME_SIZE]){ 0 }, time)

#define ZW_DURATION_SIZE 32

/* As zw_duration_parse() reads it, in days and smaller units.  Returns TEXT. */
char *zw_duration(char text[ZW_DURATION_SIZE], int64_t seconds);
/* The same in storage that lasts to the end of the block. */
#define ZW_DURATION(seconds) zw_duration((char[ZW_DURATION_SIZE]){ 0 }, seconds)

/* How far serial A lies after B; negative when before (RFC 1982). */
static inline int32_t
zw_serial_diff(uint32_t a, uint32_t b)
{
	return (int32_t)(a - b);
}

/* The time nearest to NOW that a 32-bit field stands for (RFC 4034 3.1.5). */
static inline int64_t
zw_time_near(uint32_t field, int64_t now)
{
	return now + zw_serial_diff(field, (uint32_t)now);
}

#endif
