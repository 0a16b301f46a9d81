//! Clocks and gauges.

use std::fs;
use std::process::Command;
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::Result;

/// Seconds. Other programs on the machine disturb `cpu` much less than `wall`.
#[derive(Clone, Copy)]
pub struct Time {
    /// User and system time, over all threads and child processes.
    pub cpu: f64,
    pub wall: f64,
}

fn cpu_so_far() -> Result<f64> {
    let mut microseconds = 0;
    for who in [UsageWho::RUSAGE_SELF, UsageWho::RUSAGE_CHILDREN] {
        let usage = getrusage(who)?;
        microseconds += (usage.user_time() + usage.system_time()).num_microseconds();
    }
    Ok(microseconds as f64 / 1e6)
}

pub fn timed<T>(task: impl FnOnce() -> Result<T>) -> Result<(T, Time)> {
    let (cpu, wall) = (cpu_so_far()?, Instant::now());
    let result = task()?;
    Ok((result, Time { cpu: cpu_so_far()? - cpu, wall: wall.elapsed().as_secs_f64() }))
}

pub type Task<'a> = &'a dyn Fn() -> Result<()>;

/// The least time of each task. They take turns, so that a busy spell falls on all alike.
pub fn side_by_side<const N: usize>(rounds: usize, tasks: [Task; N]) -> Result<[Time; N]> {
    let mut least = [Time { cpu: f64::INFINITY, wall: f64::INFINITY }; N];
    for _ in 0..rounds {
        for (least, task) in least.iter_mut().zip(tasks) {
            let ((), Time { cpu, wall }) = timed(task)?;
            *least = Time { cpu: least.cpu.min(cpu), wall: least.wall.min(wall) };
        }
    }
    Ok(least)
}

pub fn dlpcf() -> Command {
    Command::new(env!("CARGO_BIN_EXE_dlpcf"))
}

/// What a command prints. It must succeed.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|cause| format!("cannot run {command:?}: {cause}"))?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{command:?}: {}: {complaint}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The most bytes that this process has had resident. `getrusage` would count its parent's too.
pub fn peak_memory() -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM")?;
    Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0)
}

/// How many threads wanted a core, over the last minute.
pub fn load() -> Result<String> {
    Ok(fs::read_to_string("/proc/loadavg")?.split(' ').take(1).collect())
}
