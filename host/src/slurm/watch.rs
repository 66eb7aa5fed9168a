//! Whether an array has ended. That a job is missing from the queue doesn't prove it: Slurm says
//! the same of one that it has forgotten, one that it hides, and one of another cluster.
//!
//! So an array's files are collected and removed, and another array submitted, only if:
//!
//! - `squeue` lists it, with every task in a final state; or
//! - every task has written that it finished; or
//! - it has left a queue in which it used to show, and no task has written its progress for 20
//!   seconds. A later command concludes this only for the user who submitted the array, on a
//!   cluster that `scontrol` shows to be the same.
//!
//! `--assume-ended` still waits for a job that `squeue` lists, or whose tasks write their progress.
//! Ctrl-C never cancels another user's job.

use anyhow::Result;

use super::array::Array;
use super::client::{Client, Interrupted};
use super::queue::Queue;
use super::site::Site;

pub enum Sighting {
    Live(Queue),
    /// With what Slurm still knows of the tasks.
    Over(Queue),
    /// For this reason, which may pass.
    Obscured(String),
    /// For this reason, which waiting won't change.
    OutOfSight(String),
}

pub struct Watch<'a> {
    pub array: &'a Array,
    /// The cluster that the job is on, if that is known not to be this one.
    other_cluster: Option<&'a str>,
    other_user: Option<u32>,
    /// Whether the job is known to be this user's, on the cluster that is asked.
    is_at_home: bool,
    /// Whether this command submitted the job.
    is_own: bool,
    has_seen: bool,
    /// The user vouches that the job has ended.
    is_assumed_ended: bool,
}

impl<'a> Watch<'a> {
    pub fn of_own(array: &'a Array) -> Self {
        Self {
            array,
            other_cluster: None,
            other_user: None,
            is_at_home: true,
            is_own: true,
            has_seen: false,
            is_assumed_ended: false,
        }
    }

    pub fn taking_over(array: &'a Array, site: &Site, is_assumed_ended: bool) -> Self {
        let (origin, here) = (array.origin(), &site.viewpoint);
        let other_user = origin.map(|origin| origin.user).filter(|&user| user != here.user);
        let cluster = origin.and_then(|origin| origin.cluster.as_deref());
        let is_same_cluster = if array.job.names_its_cluster() {
            Some(true)
        } else {
            cluster.zip(here.cluster.as_deref()).map(|(there, here)| there == here)
        };
        Self {
            other_cluster: cluster.filter(|_| is_same_cluster == Some(false)),
            other_user,
            is_at_home: origin.is_some() && other_user.is_none() && is_same_cluster == Some(true),
            is_own: false,
            is_assumed_ended,
            ..Self::of_own(array)
        }
    }

    /// Otherwise its id may be that of a job which is none of our business.
    pub fn may_cancel(&self) -> bool {
        self.is_at_home || (self.has_seen && self.other_user.is_none())
    }

    /// Fails only if it is interrupted.
    pub fn look(&mut self, client: &Client) -> Result<Sighting> {
        let listing = match self.other_cluster {
            Some(_) => Ok(None),
            None => self.array.job.queue(client),
        };
        let doubt = match listing {
            Ok(Some(queue)) if self.is_at_home || self.could_be_ours(&queue) => {
                if !self.has_seen {
                    self.array.note_seen();
                }
                self.has_seen = true;
                let sighting = if queue.is_over() { Sighting::Over } else { Sighting::Live };
                return Ok(sighting(queue));
            }
            Ok(_) => self.doubt_about_absence(),
            Err(error) if error.is::<Interrupted>() => return Err(error),
            Err(error) => Some(Sighting::Obscured(format!("{error:#}"))),
        };
        Ok(match doubt {
            _ if self.array.is_finished() => Sighting::Over(Queue::default()),
            Some(doubt) if !self.is_assumed_ended => doubt,
            _ if self.array.shows_life() => {
                Sighting::Obscured("squeue doesn't list it, but a task was just at work".into())
            }
            _ => Sighting::Over(Queue::default()),
        })
    }

    /// On a cluster that may be another, the id may be that of an unrelated job.
    fn could_be_ours(&self, queue: &Queue) -> bool {
        queue.is_array() && !(queue.is_over() && self.array.shows_life())
    }

    /// There is none if the job has left a queue in which it used to show.
    fn doubt_about_absence(&self) -> Option<Sighting> {
        if self.has_seen || (self.is_at_home && self.array.was_seen()) {
            return None;
        }
        let reason = match (self.other_cluster, self.other_user) {
            (Some(cluster), _) => format!("it is on another cluster, {cluster}"),
            (_, Some(user)) => format!("squeue doesn't list it, and it is user {user}'s"),
            _ => "squeue doesn't list it, but it may be hidden or on another cluster".into(),
        };
        Some(if self.is_own { Sighting::Obscured(reason) } else { Sighting::OutOfSight(reason) })
    }
}
