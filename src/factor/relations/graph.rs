//! Pairs off large primes, after Lenstra and Manasse (1994).
//!
//! The large primes and 1 are the vertices of a graph, and each relation is an edge between its two.
//! Along a cycle every large prime occurs twice. A relation without large primes is a loop at 1.

use super::matrix::Lists;
use super::poll;
use super::word_map::WordMap;
use crate::arith::{Stop, Stopped};

pub(super) struct Graph {
    vertices: WordMap<u32>,
    /// A union-find structure: each vertex points towards the oldest of its component.
    leaders: Vec<u32>,
    edges: Vec<[u32; 2]>,
    /// The edges that closed a cycle. The others form a spanning forest.
    closing: Vec<u32>,
    /// For each vertex, the number of its edges in the forest, and their exclusive or.
    incident: Vec<(u32, u32)>,
}

impl Graph {
    pub(super) fn new() -> Self {
        let vertices = WordMap::default();
        Self { vertices, leaders: vec![0], edges: Vec::new(), closing: Vec::new(), incident: vec![(0, 0)] }
    }

    pub(super) fn cycles(&self) -> usize {
        self.closing.len()
    }

    pub(super) fn add(&mut self, primes: [u32; 2]) {
        let (edge, ends) = (self.edges.len() as u32, primes.map(|p| self.vertex(p)));
        self.edges.push(ends);
        let [a, b] = ends.map(|vertex| self.leader(vertex));
        if a == b {
            return self.closing.push(edge);
        }
        self.leaders[a.max(b) as usize] = a.min(b);
        for end in ends {
            let (degree, sum) = &mut self.incident[end as usize];
            (*degree, *sum) = (*degree + 1, *sum ^ edge);
        }
    }

    fn vertex(&mut self, prime: u32) -> u32 {
        if prime == 1 {
            return 0;
        }
        *self.vertices.entry(prime.into()).or_insert_with(|| {
            self.incident.push((0, 0));
            self.leaders.push(self.leaders.len() as u32);
            self.leaders.len() as u32 - 1
        })
    }

    fn leader(&mut self, mut vertex: u32) -> u32 {
        while self.leaders[vertex as usize] != vertex {
            let above = self.leaders[self.leaders[vertex as usize] as usize];
            self.leaders[vertex as usize] = above;
            vertex = above;
        }
        vertex
    }

    /// The edges of each cycle: one that closed it, and the path between its ends in the forest.
    pub(super) fn list_cycles(&self, stop: Stop) -> Result<Lists, Stopped> {
        let across = |vertex: usize, edge: u32| {
            let [a, b] = self.edges[edge as usize];
            (a ^ b) as usize ^ vertex
        };
        // Plucking leaves roots each tree: a leaf's last edge leads to its parent, plucked later.
        let (mut incident, mut plucked, mut time) =
            (self.incident.clone(), vec![u32::MAX; self.leaders.len()], 0);
        for mut vertex in 1..incident.len() {
            poll(vertex, stop)?;
            while let (1.., (1, edge)) = (vertex, incident[vertex]) {
                (incident[vertex].0, plucked[vertex], time) = (0, time, time + 1);
                vertex = across(vertex, edge);
                incident[vertex] = (incident[vertex].0 - 1, incident[vertex].1 ^ edge);
            }
        }
        let mut cycles = Lists::default();
        for (i, &edge) in self.closing.iter().enumerate() {
            poll(i, stop)?;
            let [mut a, mut b] = self.edges[edge as usize].map(|end| end as usize);
            let path = std::iter::from_fn(|| {
                (a != b).then(|| {
                    let lower = if plucked[a] < plucked[b] { &mut a } else { &mut b };
                    let up = incident[*lower].1;
                    *lower = across(*lower, up);
                    up
                })
            });
            cycles.push(path.chain([edge]));
        }
        Ok(cycles)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{NEVER, Random};
    use crate::factor::relations::dense;

    #[test]
    fn the_cycles_are_all_that_elimination_finds() {
        let mut random = Random::new(1);
        for (vertices, edges) in [(1, 3), (5, 20), (300, 200), (300, 400)] {
            let (mut graph, mut matrix) = (Graph::new(), Lists::default());
            for _ in 0..edges {
                let ends = [(); 2].map(|()| 1 + (random.word() % vertices) as u32);
                graph.add(ends);
                matrix.push(ends);
            }
            let mut cycles: Vec<_> = graph.list_cycles(NEVER).unwrap().iter().map(<[u32]>::to_vec).collect();
            cycles.iter_mut().for_each(|cycle| cycle.sort_unstable());
            assert_eq!(cycles, dense::dependencies(&matrix, vertices as usize + 1, NEVER).unwrap());
            assert_eq!(cycles.len(), graph.cycles());
        }
    }
}
