/* The backtracker.
 *
 * It counts its steps. A call may take `base_steps`, and `steps_per_character` more for each character up to the
 * furthest that it has been seen at; its stack may hold `most_frames`. Beyond either it gives up, and Python goes on
 * with an engine that cannot be slow. So the time spent here is linear in the text, whatever the program.
 */
#include "../core.h"

/* Signals and the timeout are looked at this often. A run or a scan takes a step for every few characters. */
enum { STEPS_BETWEEN_CHECKS = 1 << 14, RUN_PER_STEP = 2, SCAN_PER_STEP = 16, SCANNED_AT_A_TIME = 1 << 18 };
enum { LONGEST_CHECKED = 2000 };

bool machine_open(Machine *machine, const Regex *regex, Py_ssize_t slots, const Text *text) {
    machine->text = *text;
    machine->base_steps = regex->base_steps;
    machine->steps_per_character = regex->steps_per_character;
    machine->granted = machine->fuel = Py_MIN(regex->base_steps, STEPS_BETWEEN_CHECKS);
    machine->furthest = 0;
    machine->budget = NULL;
    machine->stack = machine->small_stack;
    machine->most_frames = regex->most_frames;
    machine->capacity = Py_MIN(regex->most_frames, (Py_ssize_t)(sizeof machine->small_stack / sizeof(Frame)));
    machine->slots = machine->small_slots;
    if (slots > (Py_ssize_t)(sizeof machine->small_slots / sizeof(Py_ssize_t)))
        if (!(machine->slots = PyMem_New(Py_ssize_t, slots))) return PyErr_NoMemory();
    for (Py_ssize_t slot = FIRST_GROUP; slot < slots; slot++) machine->slots[slot] = -1;
    return true;
}

void machine_close(Machine *machine) {
    if (machine->stack != machine->small_stack) PyMem_Free(machine->stack);
    if (machine->slots != machine->small_slots) PyMem_Free(machine->slots);
}

/* For when the fuel has run out. FOUND means that the search may go on. */
Outcome refuel(Machine *machine, Py_ssize_t at) {
    if (PyErr_CheckSignals() < 0) return FAILED;
    if (machine->budget) {
        PyObject *result = PyObject_CallMethod(machine->budget, "spend", "i", 0);
        if (!result) return FAILED;
        Py_DECREF(result);
    }
    machine->furthest = Py_MAX(machine->furthest, at);
    int64_t spent = machine->granted - machine->fuel;
    int64_t left = machine->base_steps + machine->steps_per_character * machine->furthest - spent;
    if (left <= 0) return GAVE_UP;
    machine->fuel = (Py_ssize_t)Py_MIN(left, STEPS_BETWEEN_CHECKS);
    machine->granted = spent + machine->fuel;
    return FOUND;
}

static Outcome grow_stack(Machine *machine) {
    Py_ssize_t capacity = Py_MIN(4 * machine->capacity, machine->most_frames);
    if (capacity <= machine->capacity) return GAVE_UP;
    Frame *stack = PyMem_New(Frame, capacity);
    if (!stack) return PyErr_NoMemory(), FAILED;
    memcpy(stack, machine->stack, machine->capacity * sizeof(Frame));
    if (machine->stack != machine->small_stack) PyMem_Free(machine->stack);
    machine->stack = stack;
    machine->capacity = capacity;
    return FOUND;
}

/* Where the characters of a set end, at `limit` at the latest. */
SPECIALISED Py_ssize_t run_end(const Regex *regex, Set set, int only_stop, const void *data, Py_ssize_t at,
                               Py_ssize_t limit, int kind) {
    if (kind == 1 && only_stop >= 0 && at < limit) {
        const uint8_t *stop = memchr((const uint8_t *)data + at, only_stop, limit - at);
        return stop ? stop - (const uint8_t *)data : limit;
    }
    while (at < limit && set[symbol_of(regex, PyUnicode_READ(kind, data, at))]) at++;
    return at;
}

#define SYMBOL(position) symbol_at(regex, data, length, position, kind)
#define PUSH(instruction, a, b)                                                        \
    do {                                                                               \
        if (height == machine->capacity) {                                             \
            if ((outcome = grow_stack(machine)) != FOUND) goto done;                   \
            stack = machine->stack;                                                    \
        }                                                                              \
        stack[height++] = (Frame){instruction, a, b};                                  \
    } while (0)
#define ASSIGN(slot, value)                                                            \
    do {                                                                               \
        PUSH(NULL, slot, slots[slot]);                                                 \
        slots[slot] = value;                                                           \
    } while (0)

/* One try. A case that `break`s goes on to `next`. A try that fails leaves the groups as they were. */
SPECIALISED Outcome run(Machine *machine, const Regex *regex, const Instruction *now, Py_ssize_t at, int kind) {
    const void *data = machine->text.data;
    const Py_ssize_t length = machine->text.length;
    Py_ssize_t *slots = machine->slots, fuel = machine->fuel, height = 0, end, bound;
    Frame *stack = machine->stack;
    Outcome outcome;
    slots[MATCH_START] = slots[TRY_START] = at;
    for (;;) {
        if (--fuel < 0) {
            machine->fuel = fuel;
            if ((outcome = refuel(machine, at)) != FOUND) return outcome;
            fuel = machine->fuel;
        }
        switch (now->operation) {
        case MATCH:
            slots[MATCH_END] = at;
            if ((size_t)slots[MATCH_START] > (size_t)at) slots[MATCH_START] = at;
            outcome = FOUND;
            goto done;
        case CHAR:
            if (at == length || (Py_ssize_t)PyUnicode_READ(kind, data, at) != now->x) goto fail;
            at++;
            break;
        case SET:
            if (at == length || !now->set[SYMBOL(at)]) goto fail;
            at++;
            break;
        case SET_BACKWARDS:
            if (at == 0 || !now->set[SYMBOL(at - 1)]) goto fail;
            at--;
            break;
        case AHEAD:
            if (!now->set[SYMBOL(at)]) goto fail;
            break;
        case BEHIND:
            if (!now->set[SYMBOL(at - 1)]) goto fail;
            break;
        case RUN:
        case GREEDY_RUN:
            end = run_end(regex, now->set, now->only_stop, data, at, at + Py_MIN(now->y, length - at), kind);
            fuel -= (size_t)(end - at) / RUN_PER_STEP;
            if (end - at < now->x) goto fail;
            bound = at + now->x;
            at = end;
            if (now->operation == RUN) break;
        give_back: /* to the next place, down to `bound`, where what follows can start */
            for (end = at; at >= bound && !now->guard[SYMBOL(at)];) at--;
            fuel -= (size_t)(end - at) / RUN_PER_STEP;
            if (at < bound) goto fail;
            if (at > bound) PUSH(now, at - 1, bound);
            break;
        case LAZY_RUN: /* here `guard` is the whole set, and `set` lacks what can start the rest */
            bound = at + Py_MIN(now->y, length - at);
        take_more:
            end = run_end(regex, now->set, now->only_stop, data, at, bound, kind);
            fuel -= (size_t)(end - at) / RUN_PER_STEP;
            at = end;
            if (at < bound && now->guard[SYMBOL(at)]) PUSH(now, at + 1, bound);
            break;
        case SPLIT:
            end = SYMBOL(at);
            if (!now->set[end]) {
                now = now->other;
                continue;
            }
            if (now->guard[end]) PUSH(now, at, 0);
            break;
        case SWITCH:
            now = regex->code + regex->switches[now->x * regex->symbols + SYMBOL(at)];
            continue;
        case SAVE:
            ASSIGN(now->x, at);
            break;
        case COPY:
            ASSIGN(now->x, slots[now->y]);
            break;
        case NOTE:
            ASSIGN(now->x, now->y);
            break;
        case MARK:
            slots[now->x] = height;
            slots[now->y] = at;
            break;
        case CUT: /* drops the choices since the mark, but not what undoes assignments */
            if ((size_t)(bound = slots[now->x]) > (size_t)height) goto fail;
            fuel -= height - bound;
            for (end = bound; end < height; end++)
                if (!stack[end].instruction) stack[bound++] = stack[end];
            height = bound;
            break;
        case REWIND:
            if ((size_t)slots[now->x] > (size_t)length) goto fail;
            at = slots[now->x];
            break;
        case IF_MOVED:
            now = slots[now->x] != at ? now->next : now->other;
            continue;
        case IF_SET:
            now = slots[now->x] >= 0 ? now->next : now->other;
            continue;
        case BACKREFERENCE:
            bound = slots[now->x], end = slots[now->y];
            if (bound < 0 || end < bound || end > length || end - bound > length - at) goto fail;
            fuel -= (end - bound) / SCAN_PER_STEP;
            if (memcmp((const char *)data + bound * kind, (const char *)data + at * kind, (end - bound) * kind))
                goto fail;
            at += end - bound;
            break;
        default:
        fail:
            for (; height && !stack[height - 1].instruction; height--) slots[stack[height - 1].a] = stack[height - 1].b;
            if (!height) {
                outcome = ABSENT;
                goto done;
            }
            height--;
            now = stack[height].instruction, at = stack[height].a, bound = stack[height].b;
            if (now->operation == GREEDY_RUN) goto give_back;
            if (now->operation == LAZY_RUN) goto take_more;
            now = now->other;
            continue;
        }
        now = now->next;
    }
done:
    machine->fuel = fuel;
    return outcome;
}

static Outcome run_1(Machine *m, const Regex *r, const Instruction *i, Py_ssize_t at) { return run(m, r, i, at, 1); }
static Outcome run_2(Machine *m, const Regex *r, const Instruction *i, Py_ssize_t at) { return run(m, r, i, at, 2); }
static Outcome run_4(Machine *m, const Regex *r, const Instruction *i, Py_ssize_t at) { return run(m, r, i, at, 4); }
#define RUN_OF_KIND(kind) ((kind) == 1 ? run_1 : (kind) == 2 ? run_2 : run_4)

static void unset_groups(Machine *machine, const Regex *regex) {
    for (Py_ssize_t slot = LAST_NOTE; slot < regex->captures; slot++) machine->slots[slot] = -1;
}

Outcome try_at(Machine *machine, const Regex *regex, const Instruction *entry, Py_ssize_t at) {
    unset_groups(machine, regex);
    return RUN_OF_KIND(machine->text.kind)(machine, regex, entry, at);
}

/* Moves `*at` on to the first start that the prefilter's next stretch allows, and sets `*last` to the last.
 * Where only the origin is tried, it just says whether there is such a stretch. */
SPECIALISED Outcome next_starts(Machine *machine, const Regex *regex, Py_ssize_t *at, Py_ssize_t *last, int kind) {
    const Prefilter *prefilter = &regex->prefilter;
    const void *data = machine->text.data;
    Py_ssize_t length = machine->text.length, stretch, to;
    if (prefilter->least_before > length - *at) return ABSENT;
    for (Py_ssize_t from = *at + prefilter->least_before;; from = to) {
        to = from + Py_MIN(length + 1 - from, SCANNED_AT_A_TIME);
        stretch = next_stretch(regex, &machine->text, from, to);
        machine->fuel -= 1 + (stretch - from) / SCAN_PER_STEP;
        if (stretch < to) break;
        if (to > length) return ABSENT;
        Outcome outcome = refuel(machine, to);
        if (outcome != FOUND) return outcome;
    }
    if (!regex->later) return FOUND;
    Py_ssize_t start = stretch, earliest = stretch - Py_MIN(stretch - *at, prefilter->most_before);
    while (start > earliest && prefilter->before[SYMBOL(start - 1)]) start--;
    machine->fuel -= (stretch - start) / RUN_PER_STEP;
    *at = start;
    *last = stretch - prefilter->least_before;
    return FOUND;
}

SPECIALISED Outcome leftmost(Machine *machine, const Regex *regex, Py_ssize_t origin, Starts starts, int kind) {
    const void *data = machine->text.data;
    const Py_ssize_t length = machine->text.length;
    Py_ssize_t at = origin, last = -1;
    Outcome outcome;
    unset_groups(machine, regex);
    if (starts & AT_ORIGIN && regex->at_origin != regex->later) {
        /* One try is likely to be over sooner than a scan of a long text. */
        bool is_checked = !regex->later && regex->prefilter.length && length - at < LONGEST_CHECKED;
        if (is_checked && (outcome = next_starts(machine, regex, &at, &last, kind)) != FOUND) return outcome;
        if ((outcome = RUN_OF_KIND(kind)(machine, regex, regex->at_origin, at++)) != ABSENT) return outcome;
    }
    while (regex->later && at <= length) {
        if (machine->fuel < 0 && (outcome = refuel(machine, at)) != FOUND) return outcome;
        if (at > last) {
            last = at + Py_MIN(length - at, SCANNED_AT_A_TIME);
            if (regex->prefilter.length && (outcome = next_starts(machine, regex, &at, &last, kind)) != FOUND)
                return outcome;
        }
        Py_ssize_t from = at;
        while (at <= last && !(regex->first[SYMBOL(at)] & regex->previous[SYMBOL(at - 1)])) at++;
        machine->fuel -= (at - from) / RUN_PER_STEP;
        if (at > last) continue;
        if ((outcome = RUN_OF_KIND(kind)(machine, regex, regex->later, at)) != ABSENT) return outcome;
        /* A match from inside a leading run would also have been one from where that started. */
        Py_ssize_t end = run_end(regex, regex->leading_run, -1, data, at, length, kind);
        at = Py_MAX(at + 1, end);
    }
    return ABSENT;
}

Outcome search(Machine *machine, const Regex *regex, Py_ssize_t origin, Starts starts) {
    switch (machine->text.kind) {
    case 1: return leftmost(machine, regex, origin, starts, 1);
    case 2: return leftmost(machine, regex, origin, starts, 2);
    default: return leftmost(machine, regex, origin, starts, 4);
    }
}
