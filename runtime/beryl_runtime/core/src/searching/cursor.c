/* The type Cursor: many searches of one text, which share their steps. Once those have run out, Python's `Search`
 * answers in its place. */
#include "../core.h"

typedef struct {
    PyObject_HEAD
    SHARED(bool) is_busy;
    Regex *regex;
    PyObject *budget, *new_search, *search;
    Machine machine;
} Cursor;

PyObject *new_cursor(PyObject *regex, PyObject *const *arguments, Py_ssize_t count) {
    Text text;
    if (count != 3) return PyErr_Format(PyExc_TypeError, "over takes a text, a budget and a function");
    if (!text_of(arguments[0], &text)) return NULL;
    Cursor *self = PyObject_GC_New(Cursor, &CursorType);
    if (!self) return NULL;
    self->is_busy = false;
    self->regex = (Regex *)Py_NewRef(regex);
    self->budget = Py_NewRef(arguments[1]);
    self->new_search = Py_NewRef(arguments[2]);
    self->search = NULL;
    bool is_open = machine_open(&self->machine, self->regex, self->regex->slots, &text);
    self->machine.budget = self->budget == Py_None ? NULL : self->budget;
    Py_INCREF(text.string);
    PyObject_GC_Track(self);
    if (!is_open) Py_CLEAR(self);
    return (PyObject *)self;
}

/* With AT_ORIGIN alone it is one try, without the prefilter. Each call brings some steps of its own. */
static Outcome advance(Cursor *self, Py_ssize_t position, Starts starts) {
    Machine *machine = &self->machine;
    if (self->search) return GAVE_UP;
    if (position > machine->text.length) return ABSENT;
    machine->base_steps += machine->steps_per_character;
    if (starts == AT_ORIGIN) return try_at(machine, self->regex, self->regex->at_origin, position);
    return search(machine, self->regex, position, starts);
}

static Py_ssize_t position_in(PyObject *argument) {
    Py_ssize_t position = PyLong_AsSsize_t(argument);
    if (position < 0 && !PyErr_Occurred()) PyErr_SetString(PyExc_ValueError, "a negative position");
    return position;
}

static PyObject *answer(PyObject *object, PyObject *argument, Starts starts, const char *method) {
    Cursor *self = (Cursor *)object;
    Py_ssize_t position = position_in(argument);
    if (position < 0 || !claim(&self->is_busy)) return NULL;
    Outcome outcome = advance(self, position, starts);
    PyObject *found = outcome == FOUND    ? new_found(self->regex, &self->machine)
                      : outcome == ABSENT ? Py_NewRef(Py_None)
                                          : NULL;
    if (outcome == GAVE_UP && !self->search)
        self->search = PyObject_CallFunctionObjArgs(self->new_search, self->machine.text.string, self->budget, NULL);
    if (outcome == GAVE_UP && self->search) found = PyObject_CallMethod(self->search, method, "n", position);
    self->is_busy = false;
    return found;
}

static PyObject *cursor_find(PyObject *self, PyObject *at) { return answer(self, at, ANYWHERE, "find"); }
static PyObject *cursor_match_at(PyObject *self, PyObject *at) { return answer(self, at, AT_ORIGIN, "match_at"); }
static PyObject *cursor_later(PyObject *self, PyObject *at) { return answer(self, at, LATER, "at_a_line_start"); }

static bool append_token(PyObject *tokens, PyTypeObject *token_type, PyObject *rule, PyObject *word,
                         const Py_ssize_t *span) {
    PyObject *place = new_span(span[0], span[1]), *token = place ? token_type->tp_alloc(token_type, 3) : NULL;
    if (!token) return Py_XDECREF(place), false;
    PyTuple_SET_ITEM(token, 0, Py_NewRef(rule));
    PyTuple_SET_ITEM(token, 1, Py_NewRef(word));
    PyTuple_SET_ITEM(token, 2, place);
    bool is_appended = PyList_Append(tokens, token) == 0;
    Py_DECREF(token);
    return is_appended;
}

/* A tie is a tuple: the rule, a regex for the texts on which another may win, and the winners so far by their texts. */
static PyObject *tie_winner(PyObject *tie, const Text *text, const Py_ssize_t *span, PyObject *word) {
    Regex *rivals = (Regex *)PyTuple_GET_ITEM(tie, 1);
    Outcome outcome = FOUND;
    if (Py_IS_TYPE(rivals, &RegexType)) {
        Machine machine;
        Text token = stretch_of(text, span[0], span[1]);
        if (!machine_open(&machine, rivals, rivals->slots, &token)) return NULL;
        outcome = try_at(&machine, rivals, rivals->at_origin, 0);
        machine_close(&machine);
    }
    if (outcome == FAILED) return NULL;
    return outcome == ABSENT ? Py_NewRef(PyTuple_GET_ITEM(tie, 0)) : PyObject_GetItem(PyTuple_GET_ITEM(tie, 2), word);
}

/* The regex's first group is empty, and stands where a token starts. By the match's last note, `verdicts` has the
 * token's rule, None if it is hidden, or a tie. ABSENT means that they do not settle this token. */
static Outcome take_token(Cursor *self, Py_ssize_t position, PyObject *verdicts, PyTypeObject *token_type,
                          PyObject *tokens) {
    const Py_ssize_t *slots = self->machine.slots, span[] = {slots[FIRST_GROUP], slots[MATCH_END]};
    if (span[0] < position || span[0] >= span[1]) return ABSENT;
    if ((size_t)slots[LAST_NOTE] >= (size_t)PyTuple_GET_SIZE(verdicts)) return ABSENT;
    PyObject *rule = PyTuple_GET_ITEM(verdicts, slots[LAST_NOTE]);
    if (rule == Py_None) return FOUND;
    PyObject *word = slice_of(&self->machine.text, span[0], span[1]);
    if (!word) return FAILED;
    bool is_tie = PyTuple_Check(rule) && PyTuple_GET_SIZE(rule) == 3;
    rule = is_tie ? tie_winner(rule, &self->machine.text, span, word) : Py_NewRef(rule);
    Outcome outcome = FAILED;
    if (rule && (rule == Py_None || append_token(tokens, token_type, rule, word, span))) outcome = FOUND;
    else if (!rule && PyErr_ExceptionMatches(PyExc_KeyError)) PyErr_Clear(), outcome = ABSENT;
    Py_XDECREF(rule);
    Py_DECREF(word);
    return outcome;
}

/* Appends tokens for as long as the verdicts settle them, and gives the position after the last. */
static PyObject *cursor_take_tokens(PyObject *object, PyObject *arguments) {
    Cursor *self = (Cursor *)object;
    PyObject *start, *verdicts, *tokens;
    PyTypeObject *token_type;
    if (!PyArg_ParseTuple(arguments, "OO!O!O!", &start, &PyTuple_Type, &verdicts, &PyType_Type, &token_type,
                          &PyList_Type, &tokens))
        return NULL;
    if (!PyType_IsSubtype(token_type, &PyTuple_Type) || self->regex->captures <= FIRST_GROUP)
        return PyErr_Format(PyExc_ValueError, "tokens need a subclass of tuple, and a regex with a group");
    Py_ssize_t position = position_in(start);
    if (position < 0 || !claim(&self->is_busy)) return NULL;
    Outcome outcome;
    while ((outcome = advance(self, position, AT_ORIGIN)) == FOUND
           && (outcome = take_token(self, position, verdicts, token_type, tokens)) == FOUND)
        position = self->machine.slots[MATCH_END];
    self->is_busy = false;
    return outcome == FAILED ? NULL : PyLong_FromSsize_t(position);
}

static int cursor_traverse(PyObject *object, visitproc visit, void *arg) {
    Cursor *self = (Cursor *)object;
    Py_VISIT(self->budget);
    Py_VISIT(self->new_search);
    Py_VISIT(self->search);
    return 0;
}

static void cursor_dealloc(PyObject *object) {
    Cursor *self = (Cursor *)object;
    PyObject_GC_UnTrack(object);
    machine_close(&self->machine);
    Py_DECREF(self->machine.text.string);
    Py_DECREF(self->regex);
    Py_DECREF(self->budget);
    Py_DECREF(self->new_search);
    Py_XDECREF(self->search);
    PyObject_GC_Del(object);
}

static PyMethodDef cursor_methods[] = {
    {"find", cursor_find, METH_O, NULL},
    {"match_at", cursor_match_at, METH_O, NULL},
    {"at_a_line_start", cursor_later, METH_O, NULL},
    {"take_tokens", cursor_take_tokens, METH_VARARGS, NULL},
    {0},
};

PyTypeObject CursorType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Cursor",
    .tp_basicsize = sizeof(Cursor),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_traverse = cursor_traverse,
    .tp_dealloc = cursor_dealloc,
    .tp_methods = cursor_methods,
};
