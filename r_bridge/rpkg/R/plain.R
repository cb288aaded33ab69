# Reduce an object to the data that Python can read: vectors, lists, attributes and
# dgCMatrix. Anything else (a function, an environment) becomes a note of its class.
# The Python bridge sources this file too.
plain <- function(x) {
  if (is.null(x)) {
    return(NULL)
  }
  if (isS4(x) && methods::is(x, "sparseMatrix")) {
    for (kind in c("CsparseMatrix", "generalMatrix", "dMatrix")) x <- methods::as(x, kind)
    x@factors <- list()
    return(x)
  }
  if (isS4(x) && methods::is(x, "Matrix")) {
    return(methods::as(x, "matrix"))
  }
  if (isS4(x) || !(is.atomic(x) || typeof(x) == "list")) {
    return(paste0("<R ", class(x)[[1]], ">"))
  }
  kept <- attributes(x)
  if (is.list(x)) {
    attributes(x) <- NULL
    x <- lapply(x, plain)
  } else if (is.character(x)) {
    x <- enc2utf8(x)
  }
  if (length(kept)) attributes(x) <- lapply(kept, plain)
  x
}

to_bytes <- function(x) serialize(plain(x), NULL, version = 2)
