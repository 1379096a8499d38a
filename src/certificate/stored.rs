//! The serde forms, which do not depend on how num-bigint stores its integers.

use super::excerpt;
use super::fields::{self, Field, Fields, Key, parse_integer};
use crate::vocabulary::{Certificate, Step, Witness};
use num_bigint::BigUint;
use serde::de::{self, Deserializer, MapAccess};
use serde::{Deserialize, Serialize, Serializer};
use std::fmt;

const VERSION: u32 = 1;

/// Reads only as [`VERSION`], so that a later form is refused before its other fields are misread.
#[derive(Serialize, Deserialize)]
#[serde(try_from = "u32")]
struct Version(u32);

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            VERSION => Ok(Self(version)),
            _ => Err(format!("version {version} is unknown: only {VERSION} can be read")),
        }
    }
}

fn natural<E: de::Error>(decimal: &str) -> Result<BigUint, E> {
    parse_integer(decimal, 10).map_err(E::custom)?.try_into().map_err(|_| E::custom("a number is negative"))
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Certificate", deny_unknown_fields)]
struct StoredCertificate<Steps> {
    version: Version,
    number: String,
    steps: Steps,
}

impl Serialize for Certificate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (version, number) = (Version(VERSION), self.number().to_string());
        StoredCertificate { version, number, steps: self.steps() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Certificate {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredCertificate::deserialize(deserializer)?;
        Ok(Self::new(natural(&stored.number)?, stored.steps))
    }
}

impl Serialize for Step {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entries = vec![("type".to_owned(), self.name().to_owned())];
        entries
            .extend(fields::of(self).iter().map(|Field { key, value }| (key.to_string(), value.to_string())));
        serializer.collect_map(entries)
    }
}

impl<'de> Deserialize<'de> for Step {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(StepVisitor)
    }
}

struct StepVisitor;

impl<'de> de::Visitor<'de> for StepVisitor {
    type Value = Step;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a step of a certificate, as a map of strings")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Step, A::Error> {
        let (mut name, mut fields) = (None, Fields::default());
        while let Some((key, value)) = map.next_entry::<String, String>()? {
            match Key::parse(&key) {
                Some(key) => parse_integer(&value, 10).and_then(|value| fields.insert(key, value)),
                None if key == "type" && name.replace(value).is_none() => Ok(()),
                None => Err(format!("{} does not belong here", excerpt(&key))),
            }
            .map_err(de::Error::custom)?;
        }
        let name = name.ok_or_else(|| de::Error::missing_field("type"))?;
        fields
            .into_step(&name)
            .map_err(|cause| de::Error::custom(format!("step {}: {cause}", excerpt(&name))))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Witness", deny_unknown_fields)]
struct StoredWitness {
    version: Version,
    r#type: String,
    value: Option<String>,
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (name, value) = match self {
            Self::Divisor(divisor) => ("Divisor", Some(divisor)),
            Self::Fermat(base) => ("Fermat", Some(base)),
            Self::Euler(base) => ("Euler", Some(base)),
            Self::Strong(base) => ("Strong", Some(base)),
            Self::LucasLehmer => ("LucasLehmer", None),
        };
        let value = value.map(BigUint::to_string);
        StoredWitness { version: Version(VERSION), r#type: name.into(), value }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Witness {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredWitness::deserialize(deserializer)?;
        match (stored.r#type.as_str(), stored.value.as_deref().map(natural).transpose()?) {
            ("Divisor", Some(divisor)) => Ok(Self::Divisor(divisor)),
            ("Fermat", Some(base)) => Ok(Self::Fermat(base)),
            ("Euler", Some(base)) => Ok(Self::Euler(base)),
            ("Strong", Some(base)) => Ok(Self::Strong(base)),
            ("LucasLehmer", None) => Ok(Self::LucasLehmer),
            (name, _) => {
                Err(de::Error::custom(format!("no witness has the type {} and this value", excerpt(name))))
            }
        }
    }
}
