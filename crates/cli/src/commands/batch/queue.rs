//! Shares the readings out among the drives.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::roster::Due;

/// How often one reading is tried while drives fail over it.
const MOST_TRIES: u32 = 3;

pub struct Task {
    pub due: Due,
    /// The drive that has scanned the disc before. A trend is only sound within one drive.
    usual_drive: Option<String>,
    tries: u32,
}

impl Task {
    pub fn new(due: Due, usual_drive: Option<String>) -> Self {
        Self { usual_drive: due.drive.clone().or(usual_drive), due, tries: 0 }
    }
}

struct State {
    waiting: Vec<Task>,
    /// The discs that are in a drive.
    in_use: Vec<String>,
    working_drives: Vec<String>,
}

pub struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

impl Queue {
    pub fn new(waiting: Vec<Task>, working_drives: Vec<String>) -> Self {
        let state = State { waiting, in_use: Vec::new(), working_drives };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// The next reading for `drive`. It waits as long as another drive may yet leave one over.
    pub fn take(&self, drive: &str) -> Option<Task> {
        let mut state = self.state();
        loop {
            let works = |usual: &String| state.working_drives.contains(usual);
            let suits = |task: &Task| match &task.usual_drive {
                Some(usual) if usual == drive => true,
                Some(usual) => task.due.drive.is_none() && !works(usual),
                None => true,
            };
            let is_free = |task: &Task| !state.in_use.contains(&task.due.specimen);
            if let Some(next) = state.waiting.iter().position(|task| suits(task) && is_free(task)) {
                let task = state.waiting.remove(next);
                state.in_use.push(task.due.specimen.clone());
                return Some(task);
            }
            let others_wait = |task: &Task| task.usual_drive.as_ref().is_some_and(works);
            if state.in_use.is_empty() && !state.waiting.iter().any(others_wait) {
                return None;
            }
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// Ends work on `task`, and if `again`, lines it up once more, ahead of the control disc.
    pub fn release(&self, mut task: Task, again: bool) {
        let mut state = self.state();
        state.in_use.retain(|specimen| *specimen != task.due.specimen);
        task.tries += 1;
        if again && task.tries < MOST_TRIES {
            let place = state.waiting.iter().take_while(|task| task.due.drive.is_none()).count();
            state.waiting.insert(place, task);
        }
        self.changed.notify_all();
    }

    /// Leaves the discs of `drive` to the others.
    pub fn retire(&self, drive: &str) {
        self.state().working_drives.retain(|working| working != drive);
        self.changed.notify_all();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
