/* The type Finder: the first match of a program, and the one loop over its matches. */
#include "../core.h"

enum { UNKNOWN = -1 };

static Reader *reader_at(const Finder *finder, Py_ssize_t rule) {
    return (Reader *)PyTuple_GET_ITEM(finder->readers, rule);
}

bool walk_open(Walk *walk, Finder *finder, const Text *text) {
    Py_ssize_t rules = PyTuple_GET_SIZE(finder->readers);
    walk->finder = finder;
    walk->origin = walk->count = 0;
    for (Py_ssize_t rule = 0; rule < rules; rule++) walk->next_start[rule] = UNKNOWN;
    if (!machine_open(&walk->machine, reader_at(finder, 0)->regex, finder->slots, text)) return false;
    walk->machine.steps_per_character *= rules;
    return true;
}

/* The first match of the first rule that has one. */
Outcome walk_first(Walk *walk) {
    Outcome outcome = ABSENT;
    for (Py_ssize_t rule = 0; outcome == ABSENT && rule < PyTuple_GET_SIZE(walk->finder->readers); rule++) {
        walk->reader = reader_at(walk->finder, rule);
        outcome = search(&walk->machine, walk->reader->regex, 0, ANYWHERE);
    }
    return outcome;
}

/* The leftmost match of any rule, a tie going to the first. A rule is searched again only once its start is passed. */
static Outcome leftmost_rule(Walk *walk) {
    Machine *machine = &walk->machine;
    const Instruction *best_entry = NULL;
    Py_ssize_t best_start = PY_SSIZE_T_MAX, best_try = 0;
    for (Py_ssize_t rule = 0; rule < PyTuple_GET_SIZE(walk->finder->readers) && best_start > walk->origin; rule++) {
        Reader *reader = reader_at(walk->finder, rule);
        const Regex *regex = reader->regex;
        Py_ssize_t *next_start = &walk->next_start[rule];
        Outcome outcome =
            regex->at_origin == regex->later ? ABSENT : try_at(machine, regex, regex->at_origin, walk->origin);
        if (outcome == FOUND && machine->slots[MATCH_START] < best_start)
            walk->reader = reader, best_entry = regex->at_origin, best_start = machine->slots[MATCH_START],
            best_try = walk->origin;
        if (outcome == ABSENT && regex->later && *next_start < walk->origin) {
            outcome = search(machine, regex, walk->origin, LATER);
            *next_start = outcome == FOUND ? machine->slots[TRY_START] : PY_SSIZE_T_MAX;
        }
        if (outcome == FAILED || outcome == GAVE_UP) return outcome;
        if (walk->origin <= *next_start && *next_start < best_start)
            walk->reader = reader, best_entry = regex->later, best_start = best_try = *next_start;
    }
    return best_entry ? try_at(machine, walk->reader->regex, best_entry, best_try) : ABSENT;
}

/* Each search starts at the end of the last match, or one later if that was empty. */
Outcome walk_next(Walk *walk) {
    const Py_ssize_t *slots = walk->machine.slots;
    if (walk->origin > walk->machine.text.length) return ABSENT;
    walk->reader = reader_at(walk->finder, 0);
    Outcome outcome = PyTuple_GET_SIZE(walk->finder->readers) > 1
                          ? leftmost_rule(walk) : search(&walk->machine, walk->reader->regex, walk->origin, ANYWHERE);
    if (outcome != FOUND) return outcome;
    walk->origin = Py_MAX(walk->origin, slots[MATCH_END]) + (slots[MATCH_START] == slots[MATCH_END]);
    walk->count++;
    return FOUND;
}

/* After GAVE_UP: an iterator over the matches that are left. */
PyObject *walk_resumed(const Walk *walk) {
    PyObject *rest = PyObject_CallFunction(walk->finder->resume, "On", walk->machine.text.string, walk->count);
    PyObject *iterator = rest ? PyObject_GetIter(rest) : NULL;
    Py_XDECREF(rest);
    return iterator;
}

static PyObject *finder_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    PyObject *readers, *no_match, *resume, *read_template;
    Py_ssize_t slots = 0;
    if (!PyArg_ParseTuple(arguments, "O!OOO", &PyTuple_Type, &readers, &no_match, &resume, &read_template)) return NULL;
    if (PyTuple_GET_SIZE(readers) < 1 || PyTuple_GET_SIZE(readers) > MOST_RULES)
        return PyErr_Format(PyExc_ValueError, "a finder takes from 1 to %d readers", MOST_RULES);
    for (Py_ssize_t rule = 0; rule < PyTuple_GET_SIZE(readers); rule++) {
        if (!Py_IS_TYPE(PyTuple_GET_ITEM(readers, rule), &ReaderType))
            return PyErr_Format(PyExc_TypeError, "not a reader");
        slots = Py_MAX(slots, ((Reader *)PyTuple_GET_ITEM(readers, rule))->regex->slots);
    }
    Finder *self = (Finder *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    self->readers = Py_NewRef(readers);
    self->no_match = Py_NewRef(no_match);
    self->resume = Py_NewRef(resume);
    self->read_template = Py_NewRef(read_template);
    self->slots = slots;
    return (PyObject *)self;
}

static int finder_traverse(PyObject *object, visitproc visit, void *arg) {
    Finder *self = (Finder *)object;
    Py_VISIT(self->readers);
    Py_VISIT(self->no_match);
    Py_VISIT(self->resume);
    Py_VISIT(self->read_template);
    return 0;
}

static void finder_dealloc(PyObject *object) {
    Finder *self = (Finder *)object;
    PyObject_GC_UnTrack(object);
    Py_XDECREF(self->readers);
    Py_XDECREF(self->no_match);
    Py_XDECREF(self->resume);
    Py_XDECREF(self->read_template);
    Py_TYPE(object)->tp_free(object);
}

PyTypeObject FinderType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Finder",
    .tp_basicsize = sizeof(Finder),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = finder_new,
    .tp_traverse = finder_traverse,
    .tp_dealloc = finder_dealloc,
};
