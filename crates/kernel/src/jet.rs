//! Automatic differentiation: the Taylor coefficients of every node, order by order.

use homotopia_algebra::Scalar;

use crate::Arithmetic;
use crate::graph::{Graph, Node, NodeId};

/// The coefficients so far of each node of a graph. A fixed node has only order 0.
pub struct Jet<'a, A: Arithmetic> {
    graph: &'a Graph,
    arithmetic: &'a A,
    series: Vec<Vec<A::Value>>,
    /// For a call or a power f(a), the series of a'.
    rates: Vec<Vec<A::Value>>,
    zero: A::Value,
}

impl<'a, A: Arithmetic> Jet<'a, A> {
    /// Starts from order 0, which is the [values and slopes](crate::Program::values_and_slopes) at the centre.
    pub fn new(graph: &'a Graph, arithmetic: &'a A, values: impl IntoIterator<Item = A::Value>) -> Self {
        let series: Vec<_> = values.into_iter().map(|value| vec![value]).collect();
        let zero = arithmetic.constant(&Scalar::default());
        Self { graph, arithmetic, rates: vec![Vec::new(); series.len()], series, zero }
    }

    /// The coefficient of order m of a node.
    pub fn coefficient(&self, id: NodeId, m: usize) -> &A::Value {
        self.series[id].get(m).unwrap_or(&self.zero)
    }

    /// The coefficient of order m of each output.
    pub fn outputs(&self, m: usize) -> impl Iterator<Item = &A::Value> {
        self.graph.outputs.iter().map(move |&id| self.coefficient(id, m))
    }

    /// Computes order m ≥ 1 of every node, from that of each input. The variable is the centre plus s.
    pub fn extend(&mut self, m: usize, input: impl Fn(usize) -> A::Value) {
        let time = if m == 1 { self.arithmetic.constant(&Scalar::one()) } else { self.zero.clone() };
        self.compute(m, 0..self.series.len(), &time, input);
    }

    /// Computes order m ≥ 1 of the `nodes`, which ascend, from that of the variable and of each input.
    /// An order that they had already is replaced, and the higher ones are dropped.
    pub fn compute(
        &mut self,
        m: usize,
        nodes: impl IntoIterator<Item = NodeId>,
        time: &A::Value,
        input: impl Fn(usize) -> A::Value,
    ) {
        let graph = self.graph;
        let by = self.arithmetic;
        for id in nodes.into_iter().filter(|&id| !graph.is_fixed[id]) {
            self.series[id].truncate(m);
            let series = &self.series;
            let coefficient = match graph.nodes[id] {
                Node::Constant(_) | Node::Parameter(_) => unreachable!("it is fixed"),
                Node::Variable => time.clone(),
                Node::Input(k) => input(k),
                Node::Sum(a, b) => by.sum(self.coefficient(a, m), self.coefficient(b, m)),
                Node::Product(a, b) if graph.is_fixed[a] => by.product(&series[a][0], &series[b][m]),
                Node::Product(a, b) => by.convolution(&series[a][..=m], &series[b][..=m]),
                Node::Square(a) => self.square(&series[a], m),
                // v_m = -v_0 Σ_(k≥1) a_k v_(m-k).
                Node::Reciprocal(a) => {
                    by.product(&by.scaled(&series[id][0], -1, 1), &by.convolution(&series[a][1..=m], &series[id]))
                }
                Node::Power(a, _) | Node::Call(_, a) => self.chain(id, a, m),
            };
            self.series[id].push(coefficient);
        }
    }

    /// Σ a_k a_(m-k), in which each product but the middle one stands twice.
    fn square(&self, a: &[A::Value], m: usize) -> A::Value {
        let by = self.arithmetic;
        let half = m.div_ceil(2);
        let twice = by.scaled(&by.convolution(&a[..half], &a[m + 1 - half..=m]), 2, 1);
        if m % 2 == 1 { twice } else { by.sum(&twice, &by.square(&a[m / 2])) }
    }

    /// The chain rule for v = f(a), with g = f'(a): m v_m = Σ_(k≥1) k a_k g_(m-k).
    fn chain(&mut self, id: NodeId, a: NodeId, m: usize) -> A::Value {
        let by = self.arithmetic;
        let slope = self.graph.slope(id);
        self.rates[id].truncate(m - 1);
        self.rates[id].push(by.scaled(&self.series[a][m], m as i64, 1));
        by.scaled(&by.convolution(&self.rates[id], &self.series[slope][..m]), 1, m as i64)
    }
}
