//! A source's own counters, under their exact names.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::{fmt, iter};

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Named counts, in the order the source gives them. A counter that it lacks is absent, not 0.
#[derive(Clone, Debug)]
pub struct Counters(Store);

type Named = (Cow<'static, str>, u64);

#[derive(Clone, Debug)]
enum Store {
    /// What most drives give. To allocate on the drive's thread and free on the writer's would
    /// take a third of a scan's processor time.
    Pair([&'static str; 2], [u32; 2]),
    Any(Vec<Named>),
}

impl Counters {
    /// The value of the counter called `name`.
    #[inline]
    pub fn get(&self, name: &str) -> Option<u64> {
        self.iter().find(|&(own, _)| own == name).map(|(_, value)| value)
    }

    /// Each name with its value.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (&str, u64)> {
        (0..).map_while(|index| match &self.0 {
            Store::Pair(names, values) => Some((*names.get(index)?, values[index].into())),
            Store::Any(all) => all.get(index).map(|(name, value)| (name.as_ref(), *value)),
        })
    }

    /// Whether there are no counters.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// Adds each of `other`'s values to the counter of the same name.
    pub fn add(&mut self, other: &Self) {
        match &other.0 {
            Store::Pair(names, values) => {
                iter::zip(names, values)
                    .for_each(|(&name, &n)| self.add_one(&(name.into(), n.into())));
            }
            Store::Any(all) => all.iter().for_each(|named| self.add_one(named)),
        }
    }

    fn add_one(&mut self, (name, value): &Named) {
        /// No source has a quarter as many. The cap keeps a bad file from slowing every sample.
        const MOST: usize = 64;
        if let Store::Pair(names, values) = self.0 {
            *self = iter::zip(names, values).collect();
        }
        let Store::Any(all) = &mut self.0 else { return };
        if let Some((_, sum)) = all.iter_mut().find(|(own, _)| own == name) {
            *sum = sum.saturating_add(*value);
        } else if all.len() < MOST {
            all.push((name.clone(), *value));
        }
    }
}

impl Default for Counters {
    fn default() -> Self {
        Self(Store::Any(Vec::new()))
    }
}

impl PartialEq for Counters {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Counters {}

impl<N: Into<Cow<'static, str>>, V: Into<u64>> FromIterator<(N, V)> for Counters {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        Self(Store::Any(pairs.into_iter().map(|(name, n)| (name.into(), n.into())).collect()))
    }
}

impl<V: Into<u64>, const N: usize> From<[(&'static str, V); N]> for Counters {
    fn from(pairs: [(&'static str, V); N]) -> Self {
        let pairs = pairs.map(|(name, value)| (name, value.into()));
        if let [(first, a), (second, b)] = pairs[..]
            && let (Ok(a), Ok(b)) = (a.try_into(), b.try_into())
        {
            return Self(Store::Pair([first, second], [a, b]));
        }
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
