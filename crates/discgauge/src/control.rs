//! The control-disc rule of ECMA-396 7.4.3.
