# Fails if lintr finds anything in the package, its tests or these scripts.
library(testthat)
library(copulagen)

lints <- lintr::lint_dir("bindings/r", pattern = "[.]R$")
print(lints)
quit(status = as.integer(length(lints) > 0))
