coef.ggmncv <- function(object, ...) {
  structure(python("coef", list(self = essentials(object))), class = c("ggmncv", "coef"))
}

predict.ggmncv <- function(object, train_data = NULL, newdata = NULL, ...) {
  mirror("predict", list(self = essentials(object), train_data = train_data, newdata = newdata))
}

numbered <- function(matrix) {
  dimnames(matrix) <- lapply(dim(matrix), seq_len)
  matrix
}

print_slopes <- function(slopes) {
  nodes <- paste0("node.", seq_len(nrow(slopes)))
  cat("Estimates:\n\n")
  for (i in seq_along(nodes)) {
    writeLines(nodes[[i]])
    print(data.frame(as.list(stats::setNames(round(slopes[i, ], 3), nodes[-i]))), row.names = FALSE)
    cat("---\n\n")
  }
}

print.ggmncv <- function(x, ...) {
  if (inherits(x, "coef")) {
    print_slopes(unclass(x))
  } else if (inherits(x, "default")) {
    print(numbered(round(x$P, 3)))
  } else {
    title <- if (inherits(x, "inference")) "Statistical Inference" else "Compare Edges "
    writeLines(c(title, paste0(x$method, ": ", x$alpha), "---", ""))
    print(as.data.frame(numbered(x$adj)))
  }
  invisible(x)
}

print.eip <- function(x, ...) {
  cat("Edge Inclusion 'Probabilities':\n\n")
  print(x$eip_results, row.names = FALSE)
  invisible(x)
}

head.eip <- function(x, n = 5, ...) print(utils::head(x$eip_results, n), row.names = FALSE)

print.nct <- function(x, ...) {
  tests <- grep("_pvalue$", names(x), value = TRUE)
  titles <- c(
    glstr_pvalue = "Global Strength", sse_pvalue = "Sum of Squared Error",
    jsd_pvalue = "Jensen-Shannon divergence", max_pvalue = "Maximum Difference"
  )
  cat("Network Comparison Test\n----\n")
  for (test in tests) {
    title <- if (test %in% names(titles)) titles[[test]] else sub("_pvalue$", "", test)
    cat(title, "\np-value: ", paste(format(x[[test]]), collapse = " "), "\n----\n", sep = "")
  }
  invisible(x)
}
