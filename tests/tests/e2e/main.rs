//! One test binary, since each one costs a link; one module for each topic.

mod cases;
