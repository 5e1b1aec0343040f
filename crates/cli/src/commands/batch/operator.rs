//! Whoever changes the discs: a person, or a user's command.

use std::collections::HashSet;
use std::io;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use discgauge::{Error, ErrorKind};

pub enum Operator {
    /// With the specimens whose names they have typed, to skip them.
    Person(Arc<Mutex<HashSet<String>>>),
    /// With its command. The lock gives its one arm to one drive at a time.
    Robot(Mutex<String>),
}

impl Operator {
    pub fn new(robot: Option<String>) -> Self {
        robot.map(|command| Self::Robot(Mutex::new(command))).unwrap_or_else(|| {
            let skipped = Arc::<Mutex<HashSet<String>>>::default();
            let typed = Arc::clone(&skipped);
            // Nothing can interrupt a read of standard input, so this ends with the process.
            thread::spawn(move || {
                for line in io::stdin().lines().map_while(Result::ok) {
                    typed
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .insert(line.trim().to_lowercase());
                }
            });
            Self::Person(skipped)
        })
    }

    pub fn is_robot(&self) -> bool {
        matches!(self, Self::Robot(_))
    }

    pub fn skips(&self, specimen: &str) -> bool {
        matches!(self, Self::Person(skipped)
            if skipped.lock().unwrap_or_else(PoisonError::into_inner).contains(&specimen.to_lowercase()))
    }

    /// Has a robot `load` or `unload` a disc. Names go by the environment, so they stay text.
    pub fn order(&self, action: &str, specimen: &str, device: &str) -> Result<(), Error> {
        let Self::Robot(command) = self else { return Ok(()) };
        let command = command.lock().unwrap_or_else(PoisonError::into_inner);
        let status = Command::new("sh")
            .args(["-c", &command])
            .env("DISCGAUGE_ACTION", action)
            .env("DISCGAUGE_SPECIMEN", specimen)
            .env("DISCGAUGE_DEVICE", device)
            .stdin(Stdio::null())
            .stdout(io::stderr())
            .status();
        let why = match status {
            Ok(status) if status.success() => return Ok(()),
            Ok(status) => status.to_string(),
            Err(error) => error.to_string(),
        };
        let message =
            format!("the robot could not {action} {specimen} ({why}). Check it and --robot");
        Err(Error::about(ErrorKind::Drive, device, message))
    }
}
