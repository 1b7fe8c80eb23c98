/* What the files of the compiled core share.
 *
 * The core runs programs that Python writes (see ../writer.py), and knows nothing of Beryl. A program is checked when
 * it is loaded, and whatever it then reads from a slot is checked again, so no program can touch memory that is not
 * its.
 */
#ifndef BERYL_CORE_H
#define BERYL_CORE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Raise it, here and in ../../loading.py, with any change to what Python passes to the core or gets from it. */
#define INTERFACE 4

/* A loop that takes `kind` as a constant is compiled once for each width of character. */
#if defined(__GNUC__)
#define SPECIALISED static inline __attribute__((always_inline))
#else
#define SPECIALISED static inline
#endif

/* Without the GIL, what one thread writes and another reads must be atomic. */
#ifdef Py_GIL_DISABLED
#include <stdatomic.h>
#define SHARED(type) _Atomic(type)
#define SET_IF(place, expected, value) atomic_compare_exchange_strong(place, &(expected), value)
#else
#define SHARED(type) type
#define SET_IF(place, expected, value) (*(place) == (expected) ? (*(place) = (value), true) : false)
#endif

#define FAST(name, function) {name, (PyCFunction)(void (*)(void))function, METH_FASTCALL, NULL}
#define WITH_KEYWORDS(name, function, text) \
    {name, (PyCFunction)(void (*)(void))function, METH_FASTCALL | METH_KEYWORDS, text}

/* A stretch of a str, read in place. Positions count from `offset`, and nothing outside the stretch is seen. */
typedef struct {
    PyObject *string;
    const void *data;
    int kind;
    Py_ssize_t offset, length;
} Text;

/* A set is a table with a byte for each symbol. A character up to 255 is its own symbol, the text's two ends are EDGE,
 * and the other characters share a symbol wherever the program cannot tell them apart. */
enum { EDGE = 256 };
typedef const uint8_t *Set;

/* ../writer.py explains each, in the same order. */
typedef enum {
    FAIL, MATCH, CHAR, SET, SET_BACKWARDS, AHEAD, BEHIND, RUN, GREEDY_RUN, LAZY_RUN, SPLIT, SWITCH,
    SAVE, COPY, NOTE, MARK, CUT, REWIND, IF_MOVED, IF_SET, BACKREFERENCE, OPERATIONS
} Operation;

typedef struct Instruction {
    Operation operation;
    int only_stop; /* the one character up to 255 that `set` lacks, or -1 */
    const struct Instruction *next, *other;
    Set set, guard;
    Py_ssize_t x, y;
} Instruction;

/* The first slots. Then come a start and an end for each group, and then the program's registers. */
enum { MATCH_START, MATCH_END, TRY_START, LAST_NOTE, FIRST_GROUP };

/* Whether `(character | fold) - low <= span`, for the character at an offset. Compilers vectorise this test. */
typedef struct {
    Py_ssize_t offset;
    Py_UCS4 fold, low, span;
} Probe;

/* Finds a short stretch that every match holds. See searching/prefilter.c. */
typedef struct {
    int length; /* 0 if there is no prefilter */
    uint64_t *masks;
    bool has_probes;
    Probe probes[2];
    Set before; /* what a match holds before the stretch, and how much of it */
    Py_ssize_t least_before, most_before;
} Prefilter;

typedef struct {
    PyObject_HEAD
    Instruction *code;
    const Instruction *at_origin, *later; /* where a try starts; `later` is NULL if only the origin is tried */
    Py_ssize_t symbols, bound_count, direct_limit, captures, slots;
    int32_t *bounds, *wide_symbols, *switches;
    uint16_t *direct_symbols;
    uint8_t *sets;
    Set first, previous, leading_run;
    Prefilter prefilter;
    Py_ssize_t base_steps, steps_per_character, most_frames;
    PyObject *groups; /* by name, the slot of each group's start */
} Regex;

/* A choice to come back to; or, without an instruction, the old value `b` of slot `a`. */
typedef struct {
    const Instruction *instruction;
    Py_ssize_t a, b;
} Frame;

/* The state of one call. It points into itself, so it must not be moved. */
typedef struct {
    Text text;
    Py_ssize_t fuel; /* steps left until the next `refuel` */
    int64_t granted, base_steps, steps_per_character;
    Py_ssize_t furthest, capacity, most_frames;
    PyObject *budget; /* borrowed; NULL without a timeout */
    Frame *stack, small_stack[32];
    Py_ssize_t *slots, small_slots[48];
} Machine;

/* After GAVE_UP, Python finds the answer some other way. After FAILED, an exception is set. */
typedef enum { FAILED = -1, ABSENT, FOUND, GAVE_UP } Outcome;
typedef enum { AT_ORIGIN = 1, LATER = 2, ANYWHERE = 3 } Starts;

/* How a field's value is made from its text. The core does a kind only for the texts that it is sure of. */
typedef enum { AS_TEXT, AS_INT, AS_FLOAT, BY_CALL, AS_TIME, FIELD_KINDS } FieldKind;

/* Times count microseconds since 1970. One without a year is at most `leeway` after `now`, or else after the clock's
 * time. */
typedef struct {
    const char *layout; /* see times.c */
    PyObject *now;      /* a datetime, or None */
    long long leeway;
} TimeFormat;

typedef struct {
    int64_t on_its_clock;
    int offset; /* in seconds */
    bool has_zone;
} Time;

typedef struct {
    PyObject *name, *convert;
    Py_ssize_t slot; /* -1 if this regex never sets it */
    FieldKind kind;
    TimeFormat time;
} Field;

/* Makes matches and records from the slots of one regex. The first `record_size` fields make up a record, which is
 * also a match's `groupdict` if it `has_own_record`. The next `numbered` are its `groups`, unless that is -1. */
typedef struct {
    PyObject_HEAD
    Regex *regex;
    PyTypeObject *match_type;
    PyObject *described, *places, *blank_record; /* `described` owns what `fields` point to */
    Field *fields;
    Py_ssize_t record_size, numbered;
    bool has_own_record;
} Reader;

/* Both kinds of match. `owner` is the Regex of a Found, and the Reader of a Match. */
typedef struct {
    PyObject_VAR_HEAD
    PyObject *string, *owner;
    Py_ssize_t endpos, slots[];
} Found;

/* A whole program: one regex, or several rules. The rest is for what the core leaves to Python. */
typedef struct {
    PyObject_HEAD
    PyObject *readers, *no_match, *resume, *read_template;
    Py_ssize_t slots;
} Finder;

enum { MOST_RULES = 16 };

/* The loop over the matches in one text. */
typedef struct {
    Machine machine;
    Finder *finder;
    Reader *reader; /* of the match in the slots */
    Py_ssize_t origin, count, next_start[MOST_RULES];
} Walk;

extern PyTypeObject RegexType, CursorType, FoundType, MatchType, ReaderType, FinderType, MethodType, MatchesType,
    RecordsType, RowType, SieveType;

/* searching/regex.c */
bool text_of(PyObject *string, Text *text);
Py_ssize_t far_symbol(const Regex *regex, Py_UCS4 character);

/* searching/backtrack.c */
bool machine_open(Machine *machine, const Regex *regex, Py_ssize_t slots, const Text *text);
void machine_close(Machine *machine);
Outcome refuel(Machine *machine, Py_ssize_t at);
Outcome try_at(Machine *machine, const Regex *regex, const Instruction *entry, Py_ssize_t at);
Outcome search(Machine *machine, const Regex *regex, Py_ssize_t origin, Starts starts);

/* searching/prefilter.c */
Py_ssize_t next_stretch(const Regex *regex, const Text *text, Py_ssize_t from, Py_ssize_t to);

/* searching/cursor.c */
PyObject *new_cursor(PyObject *regex, PyObject *const *arguments, Py_ssize_t count);

/* results/found.c */
PyObject *slice_of(const Text *text, Py_ssize_t start, Py_ssize_t end);
PyObject *new_span(Py_ssize_t start, Py_ssize_t end);
PyObject *new_found(const Regex *regex, const Machine *machine);
PyObject *new_match(Reader *reader, const Machine *machine);

/* results/reader.c */
bool small_integer(const Text *text, Py_ssize_t start, Py_ssize_t end, int64_t *value);
bool short_float(const Text *text, Py_ssize_t start, Py_ssize_t end, double *value);
const Field *field_named(const Reader *reader, PyObject *name);
PyObject *value_between(const Field *field, const Text *text, Py_ssize_t start, Py_ssize_t end);
PyObject *field_value(const Field *field, const Text *text, const Py_ssize_t *slots);
PyObject *new_record(const Reader *reader, const Text *text, const Py_ssize_t *slots);

/* results/finder.c */
bool walk_open(Walk *walk, Finder *finder, const Text *text);
Outcome walk_first(Walk *walk);
Outcome walk_next(Walk *walk);
PyObject *walk_resumed(const Walk *walk);

/* results/iterators.c */
bool claim(SHARED(bool) *is_busy);
PyObject *new_matches(Finder *finder, const Text *text);

/* results/pieces.c */
typedef enum { KEEP_MATCHES, KEEP_GAPS } Keep;
PyObject *joined(PyObject *pieces);
PyObject *pieces_of(Finder *finder, const Text *text, Keep keep, Py_ssize_t most, PyObject *function, PyObject *parts);

/* results/times.c */
bool import_datetime(void);
bool load_time_format(PyObject *described, TimeFormat *format);
bool read_time(const TimeFormat *format, const Text *text, Py_ssize_t start, Py_ssize_t end, Time *time);
PyObject *new_datetime(const Time *time);

/* results/lines.c. A row of a listing has these, and then a start and an end for each field, or -1. All count in
 * the whole text. */
enum { LINE_NUMBER, LINE_START, LINE_END, LINE_RULE, LINE_FIELDS };
enum { NO_RULE = -1, MOST_LISTED_FIELDS = 1 << 20 };
PyObject *list_lines(PyObject *module, PyObject *arguments);

/* results/columns.c */
PyObject *column_values(PyObject *module, PyObject *arguments);
PyObject *column_buffers(PyObject *module, PyObject *arguments);

/* searching/sieve.c */
PyObject *near_ranks(PyObject *module, PyObject *arguments);

/* searching/rows.c */
PyObject *walk_rows(PyObject *module, PyObject *const *arguments, Py_ssize_t count);

static inline Text stretch_of(const Text *text, Py_ssize_t start, Py_ssize_t end) {
    return (Text){text->string, (const char *)text->data + start * text->kind, text->kind, text->offset + start,
                  end - start};
}

SPECIALISED Py_ssize_t symbol_of(const Regex *regex, Py_UCS4 character) {
    if (character < 256) return character;
    return character < regex->direct_limit ? regex->direct_symbols[character] : far_symbol(regex, character);
}

/* For any position: outside the text it is EDGE. */
SPECIALISED Py_ssize_t symbol_at(const Regex *regex, const void *data, Py_ssize_t length, Py_ssize_t at, int kind) {
    return (size_t)at < (size_t)length ? symbol_of(regex, PyUnicode_READ(kind, data, at)) : EDGE;
}

#endif
