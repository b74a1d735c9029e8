/* Registers the routines. R knows r_fit as C_fit, and so on. */
#if defined _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#undef TRUE
#undef FALSE
#elif defined __APPLE__
#include <dlfcn.h>
#endif

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "bridge.h"

SEXP r_version(void) { return Rf_mkString(copula_version()); }

#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))r_##name, arguments}

static const R_CallMethodDef routines[] = {
    ROUTINE(version, 0),
    ROUTINE(fit, 2),
    ROUTINE(create, 3),
    ROUTINE(model_load, 1),
    ROUTINE(model_from_bytes, 1),
    ROUTINE(pwl_import, 3),
    ROUTINE(model_save, 2),
    ROUTINE(model_to_bytes, 1),
    ROUTINE(pwl_export, 3),
    ROUTINE(model_dim, 1),
    ROUTINE(model_window, 1),
    ROUTINE(model_names, 1),
    ROUTINE(model_types, 1),
    ROUTINE(column_label, 2),
    ROUTINE(model_kind, 1),
    ROUTINE(model_get, 2),
    ROUTINE(model_shape, 2),
    ROUTINE(model_quantities, 1),
    ROUTINE(model_describe, 1),
    ROUTINE(model_warning, 1),
    ROUTINE(transform, 4),
    ROUTINE(cdf, 2),
    ROUTINE(pdf, 2),
    ROUTINE(log_pdf, 2),
    ROUTINE(stream_new, 4),
    ROUTINE(stream_from_bytes, 2),
    ROUTINE(stream_to_bytes, 1),
    ROUTINE(stream_dim, 1),
    ROUTINE(stream_time, 1),
    ROUTINE(stream_warning, 1),
    ROUTINE(sample, 6),
    ROUTINE(ts_step, 3),
    ROUTINE(ts_reset, 2),
    ROUTINE(compare, 3),
    ROUTINE(model_compare, 5),
    ROUTINE(report_get, 2),
    ROUTINE(report_shape, 2),
    ROUTINE(report_quantities, 1),
    ROUTINE(report_describe, 1),
    ROUTINE(report_summary, 1),
    ROUTINE(table_read, 2),
    ROUTINE(table_write, 4),
    {NULL, NULL, 0},
};

/* Finalizers and interrupted work may outlive an unloading of the package, so its code stays. On Linux
 * the linker sees to that. */
static void stay_loaded(void) {
#if defined _WIN32
  HMODULE self;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     (const char *)routines, &self);
#elif defined __APPLE__
  Dl_info self;
  if (dladdr(routines, &self)) dlopen(self.dli_fname, RTLD_LAZY | RTLD_NODELETE);
#endif
}

attribute_visible void R_init_copulagen(DllInfo *library) {
  stay_loaded();
  copula_language("r");
  R_registerRoutines(library, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
}
