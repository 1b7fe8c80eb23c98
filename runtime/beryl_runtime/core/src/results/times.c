/* A time from its digits. This is the twin of ../../../fields/times.py, which takes any text that it is not sure of.
 *
 * A layout has a letter for each directive of a format, a space for a run of blanks, and a dot for any one character.
 * `F` is a fraction that may follow, and `Z` a zone that may, perhaps after a space.
 */
#include "../core.h"
#include <datetime.h>

#define SECOND INT64_C(1000000)
#define DAY (86400 * SECOND)
enum { YEARS_BETWEEN_LEAP_DAYS = 8, DAYS_IN_400_YEARS = 146097, DAYS_BEFORE_1970 = 719468 };

static const char *const MONTHS[] = {"january", "february", "march", "april", "may", "june", "july", "august",
                                     "september", "october", "november", "december", NULL};
static const char *const DAYS[] = {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", NULL};

typedef struct {
    const Text *text;
    Py_ssize_t at, end;
} Scanner;

/* What a format lacks is -1 for the year, `half` and `epoch`, and otherwise 0. */
typedef struct {
    int64_t year, month, day, hour, minute, second, microsecond, half, epoch;
} Parts;

static inline Py_UCS4 peek(const Scanner *in, Py_ssize_t ahead) {
    return in->at + ahead < in->end ? PyUnicode_READ(in->text->kind, in->text->data, in->at + ahead) : 0;
}

static inline bool is_digit(Py_UCS4 character) { return character - '0' <= 9; }

static inline bool take_digits(Scanner *in, int least, int most, int64_t *value) {
    int count = 0;
    for (*value = 0; count < most && is_digit(peek(in, 0)); count++, in->at++)
        *value = *value * 10 + (peek(in, 0) - '0');
    return count >= least;
}

/* In any ASCII case. */
static bool take_word(Scanner *in, const char *word, Py_ssize_t length) {
    for (Py_ssize_t i = 0; i < length; i++)
        if ((peek(in, i) | 0x20) != (Py_UCS4)word[i]) return false;
    in->at += length;
    return true;
}

static bool take_name(Scanner *in, const char *const *names, int64_t *number) {
    for (*number = 1; *names; ++*number, names++)
        if (take_word(in, *names, 3)) return take_word(in, *names + 3, (Py_ssize_t)strlen(*names) - 3), true;
    return false;
}

static bool take_fraction(Scanner *in, int64_t *microsecond) {
    Py_ssize_t start = in->at;
    if (!take_digits(in, 1, 6, microsecond)) return false;
    for (Py_ssize_t digits = in->at - start; digits < 6; digits++) *microsecond *= 10;
    while (is_digit(peek(in, 0))) in->at++;
    return true;
}

static bool take_zone(Scanner *in, Time *time) {
    Py_UCS4 sign = peek(in, 0);
    int64_t hours, minutes = 0;
    time->has_zone = true;
    if (sign != '+' && sign != '-') return take_word(in, "z", 1) || take_word(in, "utc", 3) || take_word(in, "gmt", 3);
    in->at++;
    if (!take_digits(in, 2, 2, &hours) || hours > 23) return false;
    int colon = peek(in, 0) == ':';
    if (peek(in, colon) - '0' <= 5 && is_digit(peek(in, colon + 1))) in->at += colon, take_digits(in, 2, 2, &minutes);
    time->offset = (int)(hours * 3600 + minutes * 60) * (sign == '-' ? -1 : 1);
    return true;
}

static bool take_part(Scanner *in, char letter, Parts *parts, Time *time) {
    Py_ssize_t start = in->at;
    int64_t unused;
    switch (letter) {
    case '.': return in->at++ < in->end;
    case ' ':
        while (peek(in, 0) == ' ' || peek(in, 0) == '\t') in->at++;
        return in->at > start;
    case 'Y': return take_digits(in, 4, 4, &parts->year);
    case 'y': return take_digits(in, 2, 2, &parts->year) && (parts->year += parts->year >= 69 ? 1900 : 2000);
    case 'm': return take_digits(in, 1, 2, &parts->month);
    case 'b': return take_name(in, MONTHS, &parts->month);
    case 'd': return take_digits(in, 1, 2, &parts->day);
    case 'a': return take_name(in, DAYS, &unused);
    case 'H': case 'I': return take_digits(in, 1, 2, &parts->hour);
    case 'p': return (parts->half = take_word(in, "pm", 2)) || take_word(in, "am", 2);
    case 'M': return take_digits(in, 1, 2, &parts->minute);
    case 'S': return take_digits(in, 1, 2, &parts->second);
    case 'f': return take_fraction(in, &parts->microsecond);
    case 'z': return take_zone(in, time);
    /* So few digits stay far before the year 9999. */
    case 's': return take_digits(in, 1, 11, &parts->epoch) && !is_digit(peek(in, 0)) && (parts->epoch *= SECOND, true);
    case 'Q': return take_digits(in, 1, 14, &parts->epoch) && !is_digit(peek(in, 0)) && (parts->epoch *= 1000, true);
    case 'F': return (peek(in, 0) != '.' && peek(in, 0) != ',') || (in->at++, take_fraction(in, &parts->microsecond));
    case 'Z': return in->at == in->end || (in->at += peek(in, 0) == ' ', take_zone(in, time));
    default: return false;
    }
}

/* Both conversions count years from March, so that a leap day is the last of its year. */
static int64_t days_since_1970(int64_t year, int64_t month, int64_t day) {
    year -= month <= 2;
    int64_t in_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    return year * 365 + year / 4 - year / 100 + year / 400 + in_year - DAYS_BEFORE_1970;
}

static Parts parts_of(int64_t microseconds) {
    int64_t since_year_0 = microseconds + DAYS_BEFORE_1970 * DAY, days = since_year_0 / DAY,
            seconds = since_year_0 % DAY / SECOND;
    int64_t in_era = days % DAYS_IN_400_YEARS, year = (in_era - in_era / 1460 + in_era / 36524 - in_era / 146096) / 365;
    int64_t in_year = in_era - (365 * year + year / 4 - year / 100), month = (5 * in_year + 2) / 153;
    return (Parts){.year = days / DAYS_IN_400_YEARS * 400 + year + (month >= 10), .month = (month + 2) % 12 + 1,
                   .day = in_year - (153 * month + 2) / 5 + 1, .hour = seconds / 3600, .minute = seconds / 60 % 60,
                   .second = seconds % 60, .microsecond = since_year_0 % SECOND};
}

static bool in_year(const Parts *parts, int64_t year, int64_t *microseconds) {
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (year < 1 || year > 9999 || parts->month < 1 || parts->month > 12 || parts->day < 1) return false;
    bool has_leap_day = parts->month == 2 && year % 4 == 0 && (year % 100 || year % 400 == 0);
    int64_t hour = parts->half < 0 ? parts->hour : parts->hour % 12 + 12 * parts->half;
    int64_t seconds = hour * 3600 + parts->minute * 60 + Py_MIN(parts->second, 59);
    *microseconds = days_since_1970(year, parts->month, parts->day) * DAY + seconds * SECOND + parts->microsecond;
    return parts->day <= lengths[parts->month - 1] + has_leap_day && hour < 24 && parts->minute < 60
           && parts->second <= 60;
}

static bool in_latest_year(const Parts *parts, const TimeFormat *format, int64_t *microseconds) {
    PyObject *now = format->now != Py_None ? Py_NewRef(format->now)
                                           : PyObject_CallMethod((PyObject *)PyDateTimeAPI->DateTimeType, "now", NULL);
    if (!now) return PyErr_Clear(), false;
    int64_t latest = days_since_1970(PyDateTime_GET_YEAR(now), PyDateTime_GET_MONTH(now), PyDateTime_GET_DAY(now)) * DAY
                     + (PyDateTime_DATE_GET_HOUR(now) * 3600 + PyDateTime_DATE_GET_MINUTE(now) * 60
                        + PyDateTime_DATE_GET_SECOND(now))
                           * SECOND
                     + PyDateTime_DATE_GET_MICROSECOND(now) + format->leeway;
    Py_DECREF(now);
    for (int64_t last = parts_of(latest).year, year = last; year >= last - YEARS_BETWEEN_LEAP_DAYS; year--)
        if (in_year(parts, year, microseconds) && *microseconds <= latest) return true;
    return false;
}

bool read_time(const TimeFormat *format, const Text *text, Py_ssize_t start, Py_ssize_t end, Time *time) {
    Scanner in = {text, start, end};
    Parts parts = {.year = -1, .half = -1, .epoch = -1};
    *time = (Time){0};
    for (const char *letter = format->layout; *letter; letter++)
        if (!take_part(&in, *letter, &parts, time)) return false;
    if (in.at != end) return false;
    if (parts.epoch >= 0) return *time = (Time){parts.epoch + parts.microsecond, 0, true}, true;
    if (parts.year >= 0) return in_year(&parts, parts.year, &time->on_its_clock);
    return in_latest_year(&parts, format, &time->on_its_clock);
}

PyObject *new_datetime(const Time *time) {
    Parts parts = parts_of(time->on_its_clock);
    PyObject *offset = time->offset ? PyDelta_FromDSU(0, time->offset, 0) : NULL;
    PyObject *zone = !time->offset ? Py_NewRef(time->has_zone ? PyDateTime_TimeZone_UTC : Py_None)
                   : offset ? PyTimeZone_FromOffset(offset) : NULL;
    PyObject *made = zone ? PyDateTimeAPI->DateTime_FromDateAndTime(
                                (int)parts.year, (int)parts.month, (int)parts.day, (int)parts.hour, (int)parts.minute,
                                (int)parts.second, (int)parts.microsecond, zone, PyDateTimeAPI->DateTimeType) : NULL;
    Py_XDECREF(offset);
    Py_XDECREF(zone);
    return made;
}

/* From a tuple of the layout's bytes, `now` and the leeway, which must outlive the format. */
bool load_time_format(PyObject *described, TimeFormat *format) {
    PyObject *layout;
    if (!described || !PyTuple_Check(described)) return PyErr_Format(PyExc_TypeError, "a time needs a layout");
    if (!PyArg_ParseTuple(described, "SOL", &layout, &format->now, &format->leeway)) return false;
    format->layout = PyBytes_AS_STRING(layout);
    bool is_sound =
        (format->now == Py_None || PyDateTime_Check(format->now)) && 0 <= format->leeway && format->leeway <= 365 * DAY;
    return is_sound || PyErr_Format(PyExc_ValueError, "a time needs a datetime or None, and a leeway within a year");
}

bool import_datetime(void) {
    PyDateTime_IMPORT;
    return PyDateTimeAPI;
}
