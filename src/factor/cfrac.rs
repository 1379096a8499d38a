//! Part of this layer.
