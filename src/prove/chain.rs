//! Checked chains of squarings.
