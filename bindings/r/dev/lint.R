# Fails if lintr finds anything. Usage: Rscript lint.R FOLDER...
library(testthat)
library(copulagen)

found <- vapply(commandArgs(TRUE), function(folder) {
  lints <- lintr::lint_dir(folder, pattern = "[.]R$")
  print(lints)
  length(lints)
}, 0)
quit(status = as.integer(length(found) == 0 || any(found > 0)))
