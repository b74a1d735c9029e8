/* Uses both our library and the one made from neighbour.rs. */
#include "../c/check.h"

int32_t copula_neighbour(int32_t value);

int main(void) {
  const double data[] = {1, 2, 3, 4};
  copula_model *model;
  CHECK(copula_neighbour(41) == 42);
  FAILS(copula_fit(data, 2, 2, COPULA_ROW_MAJOR, "windw=2", &model), OPTION, "windw");
  OK(copula_fit(data, 2, 2, COPULA_ROW_MAJOR, NULL, &model));
  CHECK(copula_neighbour((int32_t)copula_model_dim(model)) == 3);
  copula_model_free(model);
  return 0;
}
