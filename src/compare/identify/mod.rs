//! Recognising what drew a picture.
