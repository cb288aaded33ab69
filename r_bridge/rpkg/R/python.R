# The way to Python. Arguments and results cross as serialized bytes; see r_bridge/serve.py.

state <- new.env()

server <- function() {
  if (is.null(state$server)) {
    prefer_pyglasso_python()
    state$server <- tryCatch(
      reticulate::import("r_bridge.serve"),
      error = function(condition) {
        stop(
          "The Python library pyglasso could not be loaded. Install it with pip, set ",
          "RETICULATE_PYTHON to that Python, and restart R. reticulate reported: ",
          conditionMessage(condition),
          call. = FALSE
        )
      }
    )
  }
  state$server
}

# Unless the user has chosen a Python, suggest the one beside the `pyglasso` command.
prefer_pyglasso_python <- function() {
  command <- Sys.which("pyglasso")
  if (nzchar(command) && !reticulate::py_available()) {
    python <- file.path(dirname(normalizePath(command)), c("python", "python.exe"))
    for (found in python[file.exists(python)]) reticulate::use_python(found, required = FALSE)
  }
}

# The calling function's arguments, without those that are NULL or missing.
arguments <- function(frame = parent.frame()) {
  wanted <- names(formals(sys.function(sys.parent())))
  values <- mget(setdiff(wanted, "..."), frame)
  values <- values[!vapply(values, identical, NA, quote(expr = ))]
  if ("..." %in% wanted) values <- c(values, eval(quote(list(...)), frame))
  values[!vapply(values, is.null, NA)]
}

# Call a function of the Python library, and pass on what it prints and signals.
python <- function(name, values) {
  if (!all(nzchar(names(values)))) stop("Further arguments must be named.", call. = FALSE)
  functions <- list()
  failure <- NULL
  tokens <- function(x, label) {
    if (is.function(x)) {
      functions[[length(functions) + 1]] <<- x
      known <- attr(x, "name")
      structure(length(functions), class = "pyglasso_function", name = c(known, label)[[1]])
    } else if (is.list(x) && !is.object(x)) {
      Map(tokens, x, if (is.null(names(x))) rep(label, length(x)) else names(x))
    } else {
      x
    }
  }
  callback <- function(bytes) {
    request <- unserialize(bytes)
    tryCatch(
      to_bytes(list(value = do.call(functions[[unclass(request[[1]])]], request[[2]]))),
      error = function(condition) {
        failure <<- condition
        to_bytes(list(failed = TRUE))
      }
    )
  }
  request <- to_bytes(list(name, tokens(values, name)))
  reply <- unserialize(server()$answer(request, callback))
  cat(reply$printed)
  for (condition in reply$warnings) signal(condition, name)
  if (!is.null(failure)) stop(failure)
  if (!is.null(reply$error)) {
    stop(errorCondition(reply$error$message, class = reply$error$class, call = call(name)))
  }
  reply$value
}

# The original packages do not warn about a choice at the end of a grid, so that is a message.
signal <- function(condition, name) {
  if ("GridEdgeWarning" %in% condition$class) {
    message(condition$message)
  } else {
    warning(warningCondition(condition$message, class = condition$class, call = call(name)))
  }
}

# Call a mirror of an R function. Those match variables by position, so only the first
# argument keeps its labels, for the sake of error messages.
mirror <- function(name, values) {
  for (k in seq_along(values)) {
    labels <- colnames(values[[k]])
    usable <- k == 1 && !anyNA(labels) && !anyDuplicated(labels)
    if (!usable && !is.null(dimnames(values[[k]]))) values[[k]] <- unname(as.matrix(values[[k]]))
  }
  python(name, values)
}

# A seed for Python from R's generator, so that set.seed() fixes the result.
seed <- function() sample.int(.Machine$integer.max, 1)
