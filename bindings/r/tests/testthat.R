library(testthat)
library(copulagen)

test_check("copulagen")
