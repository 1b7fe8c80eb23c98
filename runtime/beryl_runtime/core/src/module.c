/* The extension module. It has no state, and what threads share never changes or is atomic, so it needs no GIL. */
#include "core.h"

static int fill(PyObject *module) {
    PyTypeObject *types[] = {&RegexType, &CursorType, &FoundType, &MatchType, &ReaderType, &FinderType, &MethodType,
                             &MatchesType, &RecordsType, &RowType, &SieveType};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (PyModule_AddType(module, types[i]) < 0) return -1;
    if (!import_datetime()) return -1;
    return PyModule_AddIntMacro(module, INTERFACE) < 0 ? -1 : PyModule_AddIntMacro(module, MOST_RULES);
}

static PyMethodDef functions[] = {
    FAST("walk", walk_rows),
    {"near", near_ranks, METH_VARARGS, NULL},
    {"list_lines", list_lines, METH_VARARGS, NULL},
    {"column_values", column_values, METH_VARARGS, NULL},
    {"column_buffers", column_buffers, METH_VARARGS, NULL},
    {0},
};

static PyModuleDef_Slot slots[] = {
    {Py_mod_exec, fill},
#ifdef Py_mod_gil
    {Py_mod_gil, Py_MOD_GIL_NOT_USED},
#endif
    {0},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, .m_name = "beryl_runtime.core._core", .m_methods = functions, .m_slots = slots,
};

PyMODINIT_FUNC PyInit__core(void) { return PyModuleDef_Init(&definition); }
