//! A source's own counters, under their exact names.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Named counts, in the order the source gives them. A counter that it lacks is absent, not 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counters(Vec<(Cow<'static, str>, u64)>);

impl Counters {
    /// The value of the counter called `name`.
    pub fn get(&self, name: &str) -> Option<u64> {
        self.iter().find(|&(own, _)| own == name).map(|(_, value)| value)
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, u64)> {
        self.0.iter().map(|(name, value)| (name.as_ref(), *value))
    }

    /// Whether there are no counters.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds each of `other`'s values to the counter of the same name.
    pub fn add(&mut self, other: &Self) {
        /// No source has a quarter as many. The cap keeps a bad file from slowing every sample.
        const MOST: usize = 64;
        for (name, value) in &other.0 {
            if let Some((_, sum)) = self.0.iter_mut().find(|(own, _)| own == name) {
                *sum = sum.saturating_add(*value);
            } else if self.0.len() < MOST {
                self.0.push((name.clone(), *value));
            }
        }
    }
}

impl<N: Into<Cow<'static, str>>, V: Into<u64>> FromIterator<(N, V)> for Counters {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }
}

impl<V: Into<u64>, const N: usize> From<[(&'static str, V); N]> for Counters {
    fn from(pairs: [(&'static str, V); N]) -> Self {
        pairs.into_iter().collect()
    }
}

impl fmt::Display for Counters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<_> = self.iter().map(|(name, value)| format!("{name} {value}")).collect();
        f.write_str(&pairs.join(", "))
    }
}

impl Serialize for Counters {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Counters {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder;

        impl<'de> Visitor<'de> for InOrder {
            type Value = Counters;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object of counts")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Counters, A::Error> {
                std::iter::from_fn(|| map.next_entry::<String, u64>().transpose()).collect()
            }
        }

        deserializer.deserialize_map(InOrder)
    }
}

impl JsonSchema for Counters {
    fn schema_name() -> Cow<'static, str> {
        "Counters".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        BTreeMap::<String, u64>::json_schema(generator)
    }
}
