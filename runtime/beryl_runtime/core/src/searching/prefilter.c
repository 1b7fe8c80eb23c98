/* Finding a stretch of up to seven characters, by the shift-and algorithm.
 *
 * A mask has eight lanes of eight bits, and each lane describes one way for the stretch to look. In a symbol's mask,
 * bit n of a lane is set if the symbol can be the stretch's nth character; bit 0 is for the character before the
 * stretch. Where two places in the stretch are rare, probes for them first pass over whole blocks of text.
 */
#include "../core.h"

#define LANES UINT64_C(0x0101010101010101)
enum { BLOCK = 32, PROBED_BEYOND = 8 };

#define PROBE_BLOCK(Unit)                                                                                   \
    do {                                                                                                    \
        const Unit *x = (const Unit *)data + at + a->offset, *y = (const Unit *)data + at + b->offset;      \
        const Unit x_fold = (Unit)a->fold, x_low = (Unit)a->low, y_fold = (Unit)b->fold, y_low = (Unit)b->low; \
        const Unit x_span = (Unit)Py_MIN(a->span, (Unit)~x_low), y_span = (Unit)Py_MIN(b->span, (Unit)~y_low); \
        for (int i = 0; i < BLOCK; i++)                                                                     \
            hits[i] = ((Unit)((x[i] | x_fold) - x_low) <= x_span) & ((Unit)((y[i] | y_fold) - y_low) <= y_span); \
    } while (0)

/* Passes over the starts at which a probe fails, eight at a time, as far as whole blocks reach. */
SPECIALISED Py_ssize_t probed(const Prefilter *prefilter, const void *data, Py_ssize_t at, Py_ssize_t limit, int kind) {
    const Probe probes[] = {prefilter->probes[0], prefilter->probes[1]}, *a = &probes[0], *b = &probes[1];
    for (; at + BLOCK <= limit; at += BLOCK) {
        uint8_t hits[BLOCK];
        uint64_t words[BLOCK / 8];
        if (kind == 1) PROBE_BLOCK(Py_UCS1);
        else if (kind == 2) PROBE_BLOCK(Py_UCS2);
        else PROBE_BLOCK(Py_UCS4);
        memcpy(words, hits, BLOCK);
        if (words[0] | words[1] | words[2] | words[3]) return at + (words[0] ? 0 : words[1] ? 8 : words[2] ? 16 : 24);
    }
    return at;
}

SPECIALISED Py_ssize_t shift_and(const Regex *regex, const Text *text, Py_ssize_t from, Py_ssize_t to, int kind) {
    const void *data = text->data;
    const uint64_t *masks = regex->prefilter.masks, whole = LANES << regex->prefilter.length;
    const Py_ssize_t rest = regex->prefilter.length - 1, inside = Py_MIN(to + rest, text->length);
    uint64_t state = LANES & masks[symbol_at(regex, data, text->length, from - 1, kind)];
    Py_ssize_t at = from;
    for (; at < inside; at++)
        if ((state = (state << 1 | LANES) & masks[symbol_of(regex, PyUnicode_READ(kind, data, at))]) & whole) break;
    if (at >= inside)
        while (at < to + rest && !((state = (state << 1 | LANES) & masks[EDGE]) & whole)) at++;
    return Py_MAX(at - rest, from);
}

SPECIALISED Py_ssize_t scan(const Regex *regex, const Text *text, Py_ssize_t at, Py_ssize_t to, int kind) {
    if (!regex->prefilter.has_probes) return shift_and(regex, text, at, to, kind);
    const Py_ssize_t limit = Py_MIN(to, text->length - PROBED_BEYOND);
    const Probe *rarest = &regex->prefilter.probes[0];
    while (at < to) {
        if (at > 0) at = probed(&regex->prefilter, text->data, at, limit, kind);
        Py_ssize_t end = at + BLOCK > limit ? to : at + 8;
        if (kind == 1 && end == to && !(rarest->fold | rarest->span) && rarest->offset >= 0) { /* most lines end so */
            const uint8_t *data = text->data, *hit = NULL;
            Py_ssize_t from = at + rarest->offset, stop = Py_MIN(to + rarest->offset, text->length);
            if (from >= stop || !(hit = memchr(data + from, (uint8_t)rarest->low, stop - from))) return to;
            at = hit - data - rarest->offset;
        }
        if ((at = shift_and(regex, text, at, end, kind)) < end) break;
    }
    return at;
}

/* The first place from `from` and before `to` at which the stretch can start; otherwise `to`. */
Py_ssize_t next_stretch(const Regex *regex, const Text *text, Py_ssize_t from, Py_ssize_t to) {
    switch (text->kind) {
    case 1: return scan(regex, text, from, to, 1);
    case 2: return scan(regex, text, from, to, 2);
    default: return scan(regex, text, from, to, 4);
    }
}
