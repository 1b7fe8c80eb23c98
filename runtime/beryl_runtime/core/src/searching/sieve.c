/* Ruling out a dictionary's entries by their skeletons. Python compares what is left, and has a twin of each part.
 *
 * The type Sieve (words/sieve.py) passes over the places at which no entry starts. It walks a trie that is kept
 * as hashes: a bit for each prefix of a skeleton, and a fingerprint for each whole one. A collision only lets a place
 * through. The function `near` (../../../words/indexes.py) drops the entries that need too many edits.
 */
#include "../core.h"

/* What Python says of a character: these flags, and above them its base. KNOWN is set once it has been asked. */
enum { HAS_BASE = 1, OPENS = 2, IN_WORD = 4, KNOWN = 8, BASE_SHIFT = 4 };
enum { CODE_POINTS = 0x110000 };
/* A walk that gets this deep, or reads this far, lets its start through. So the time for a start is bounded. */
enum { DEEPEST = 48, FURTHEST = 128 };

typedef struct {
    PyObject_HEAD
    PyObject *describe;
    SHARED(uint32_t) *characters;
    uint8_t *prefixes;
    uint32_t *wholes; /* open addressing; 0 is a free slot */
    size_t prefix_mask, whole_mask;
    bool words;
} Sieve;

static const uint64_t NO_TEXT = 0x243F6A8885A308D3u;

static inline uint64_t extended(uint64_t hash, Py_UCS4 base) {
    hash = (hash ^ base) * 0x9E3779B97F4A7C15u;
    return hash ^ hash >> 32;
}

/* The slot that has this hash's fingerprint, or else the free one where it belongs. */
static inline uint32_t *slot_of(const Sieve *self, uint64_t hash) {
    size_t at = hash & self->whole_mask;
    while (self->wholes[at] && self->wholes[at] != (uint32_t)(hash >> 32 | 1)) at = (at + 1) & self->whole_mask;
    return &self->wholes[at];
}

static size_t mask_for(size_t least) {
    size_t size = 64;
    while (size < least) size *= 2;
    return size - 1;
}

static void add(Sieve *self, const Text *skeleton) {
    uint64_t hash = NO_TEXT;
    for (Py_ssize_t at = 0; at < Py_MIN(skeleton->length, DEEPEST); at++) {
        hash = extended(hash, PyUnicode_READ(skeleton->kind, skeleton->data, at));
        self->prefixes[(hash & self->prefix_mask) / 8] |= 1 << hash % 8;
    }
    *slot_of(self, hash) = (uint32_t)(hash >> 32 | 1);
}

static bool fill(Sieve *self, PyObject *skeletons) {
    Text text;
    size_t count = PyTuple_GET_SIZE(skeletons), prefixes = 0;
    if (count > INT32_MAX / 8 / DEEPEST) return PyErr_SetString(PyExc_ValueError, "too many skeletons"), false;
    for (size_t i = 0; i < count; i++) {
        if (!text_of(PyTuple_GET_ITEM(skeletons, i), &text)) return false;
        prefixes += Py_MIN(text.length, DEEPEST);
    }
    self->prefix_mask = mask_for(8 * prefixes);
    self->whole_mask = mask_for(2 * count);
    self->prefixes = PyMem_RawCalloc(self->prefix_mask / 8 + 1, 1);
    self->wholes = PyMem_RawCalloc(self->whole_mask + 1, sizeof *self->wholes);
    self->characters = PyMem_RawCalloc(CODE_POINTS, sizeof *self->characters);
    if (!self->prefixes || !self->wholes || !self->characters) return PyErr_NoMemory(), false;
    for (size_t i = 0; i < count; i++) {
        if (!text_of(PyTuple_GET_ITEM(skeletons, i), &text) || (i % 4096 == 0 && PyErr_CheckSignals() < 0))
            return false;
        add(self, &text);
    }
    return true;
}

static PyObject *sieve_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    PyObject *skeletons, *describe;
    int words;
    if (!PyArg_ParseTuple(arguments, "O!Op", &PyTuple_Type, &skeletons, &describe, &words)) return NULL;
    Sieve *self = (Sieve *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    self->describe = Py_NewRef(describe);
    self->words = words;
    if (!fill(self, skeletons)) Py_CLEAR(self);
    return (PyObject *)self;
}

/* Threads that ask at once all store the same answer. 0 after an exception. */
static uint32_t asked(Sieve *self, Py_UCS4 character) {
    PyObject *answer = PyObject_CallFunction(self->describe, "C", (int)character);
    long described = answer ? PyLong_AsLong(answer) : -1;
    Py_XDECREF(answer);
    if (described >= 0 && described < CODE_POINTS << BASE_SHIFT) return self->characters[character] = described | KNOWN;
    if (!PyErr_Occurred()) PyErr_SetString(PyExc_ValueError, "a character's description is out of range");
    return 0;
}

SPECIALISED uint32_t described_at(Sieve *self, const void *data, Py_ssize_t at, int kind) {
    Py_UCS4 character = PyUnicode_READ(kind, data, at);
    uint32_t known = self->characters[character];
    return known ? known : asked(self, character);
}

/* Whether a skeleton starts here and, with `words`, can end at a word's edge. What has no base may be such an edge. */
SPECIALISED Outcome walked(Sieve *self, const void *data, Py_ssize_t start, Py_ssize_t limit, int kind) {
    uint64_t hash = NO_TEXT;
    uint32_t last = 0;
    int depth = 0;
    for (Py_ssize_t at = start; at < limit; at++) {
        uint32_t next = described_at(self, data, at, kind);
        if (!next) return FAILED;
        bool can_end = !self->words || !(last & next & IN_WORD) || !(last & next & HAS_BASE);
        if (depth == DEEPEST || at - start == FURTHEST || (can_end && *slot_of(self, hash))) return FOUND;
        last = next;
        if (!(next & HAS_BASE)) continue;
        hash = extended(hash, next >> BASE_SHIFT);
        if (!(self->prefixes[(hash & self->prefix_mask) / 8] >> hash % 8 & 1)) return ABSENT;
        depth++;
    }
    return *slot_of(self, hash) ? FOUND : ABSENT;
}

SPECIALISED Py_ssize_t sifted(Sieve *self, const void *data, Py_ssize_t at, Py_ssize_t stop, Py_ssize_t limit,
                              int kind) {
    uint32_t before = at ? described_at(self, data, at - 1, kind) : KNOWN, joins = self->words ? IN_WORD : 0;
    for (; before && at < stop; at++) {
        uint32_t first = described_at(self, data, at, kind);
        Outcome outcome = first & OPENS && !(before & first & joins) ? walked(self, data, at, limit, kind) : ABSENT;
        if (outcome != ABSENT) return outcome == FOUND ? at : -1;
        before = first;
    }
    return before ? stop : -1;
}

/* The first start from a position up to `stop` that gets through, or else `stop`. No entry can pass `limit`.
 * The caller keeps the stretch short, and so answers Ctrl-C and its timeout between calls. */
static PyObject *next_start(PyObject *object, PyObject *arguments) {
    Sieve *self = (Sieve *)object;
    PyObject *string;
    Text text;
    Py_ssize_t at, stop, limit;
    if (!PyArg_ParseTuple(arguments, "Onnn", &string, &at, &stop, &limit) || !text_of(string, &text)) return NULL;
    if (at < 0 || at > stop || stop > limit || limit > text.length)
        return PyErr_Format(PyExc_ValueError, "a position outside the text");
    at = text.kind == 1   ? sifted(self, text.data, at, stop, limit, 1)
         : text.kind == 2 ? sifted(self, text.data, at, stop, limit, 2)
                          : sifted(self, text.data, at, stop, limit, 4);
    return at < 0 ? NULL : PyLong_FromSsize_t(at);
}

/* `describe` is set once, so any cycle through it has another link that the collector can clear. */
static int sieve_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Sieve *)self)->describe);
    return 0;
}

static void sieve_free(PyObject *object) {
    Sieve *self = (Sieve *)object;
    PyObject_GC_UnTrack(object);
    Py_XDECREF(self->describe);
    PyMem_RawFree((void *)self->characters);
    PyMem_RawFree(self->prefixes);
    PyMem_RawFree(self->wholes);
    Py_TYPE(object)->tp_free(object);
}

static PyMethodDef methods[] = {{"next_start", next_start, METH_VARARGS, NULL}, {0}};

PyTypeObject SieveType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Sieve",
    .tp_basicsize = sizeof(Sieve),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = sieve_new,
    .tp_dealloc = sieve_free,
    .tp_traverse = sieve_traverse,
    .tp_methods = methods,
};

/* Whether some prefix of the text is within `edits` of the skeleton, as far as its first DEEPEST characters show.
 * Only the band round the diagonal is worked out: cell `d` of row `i` is for `i + d - edits - 1` characters of the
 * text. */
static bool is_near(const Text *skeleton, const Text *text, int edits, bool transpose) {
    int rows[3][2 * UINT8_MAX + 3], width = 2 * edits + 1, far = edits + 1;
    int *older = rows[0], *last = rows[1], *row = rows[2];
    for (int d = 0; d <= width + 1; d++) older[d] = row[d] = last[d] = far;
    for (int j = 0; j <= edits && j <= text->length; j++) last[far + j] = j;
    Py_UCS4 previous = 0;
    for (Py_ssize_t i = 1; i <= Py_MIN(skeleton->length, DEEPEST); i++) {
        Py_UCS4 wanted = PyUnicode_READ(skeleton->kind, skeleton->data, i - 1);
        int least = far, *spare = older;
        for (int d = 1; d <= width; d++) {
            Py_ssize_t j = i + d - far;
            int best = j == 0 ? (int)i : far;
            if (j > 0 && j <= text->length) {
                Py_UCS4 found = PyUnicode_READ(text->kind, text->data, j - 1);
                best = Py_MIN(last[d] + (found != wanted), Py_MIN(last[d + 1], row[d - 1]) + 1);
                if (transpose && i > 1 && j > 1 && found == previous
                    && PyUnicode_READ(text->kind, text->data, j - 2) == wanted)
                    best = Py_MIN(best, older[d] + 1);
            }
            row[d] = best;
            least = Py_MIN(least, best);
        }
        if (least > edits) return false;
        older = last, last = row, row = spare, previous = wanted;
    }
    return true;
}

/* Those of the ranks whose skeletons are near the text. The caller passes few enough to answer its timeout in between.
 */
PyObject *near_ranks(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *ranks, *skeletons, *edits, *string;
    Text text, skeleton;
    int transpose;
    if (!PyArg_ParseTuple(arguments, "O!O!SOp", &PyTuple_Type, &ranks, &PyTuple_Type, &skeletons, &edits, &string,
                          &transpose))
        return NULL;
    PyObject *kept = text_of(string, &text) ? PyList_New(0) : NULL;
    for (Py_ssize_t i = 0; kept && i < PyTuple_GET_SIZE(ranks); i++) {
        Py_ssize_t rank = PyLong_AsSsize_t(PyTuple_GET_ITEM(ranks, i));
        bool is_known = rank >= 0 && rank < Py_MIN(PyTuple_GET_SIZE(skeletons), PyBytes_GET_SIZE(edits));
        if (!is_known && !PyErr_Occurred()) PyErr_SetString(PyExc_ValueError, "a rank outside the dictionary");
        if (!is_known || !text_of(PyTuple_GET_ITEM(skeletons, rank), &skeleton) ||
            (is_near(&skeleton, &text, (uint8_t)PyBytes_AS_STRING(edits)[rank], transpose) &&
             PyList_Append(kept, PyTuple_GET_ITEM(ranks, i)) < 0))
            Py_CLEAR(kept);
    }
    return kept;
}
