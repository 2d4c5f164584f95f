//! A node's parameters: strings that cannot be set. Clients wait for all six services.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;

use super::Node;
use super::service::Reply;

const NOT_SET: u8 = 0;
const STRING: u8 = 4;

messages! {
    ParameterValue {
        r#type: u8, bool_value: bool, integer_value: i64, double_value: f64, string_value: String,
        byte_array_value: Vec<u8>, bool_array_value: Vec<bool>, integer_array_value: Vec<i64>,
        double_array_value: Vec<f64>, string_array_value: Vec<String>,
    }
    ParameterDescriptor {
        name: String, r#type: u8, description: String, additional_constraints: String,
        read_only: bool, dynamic_typing: bool, floating_point_range: Vec<[f64; 3]>,
        integer_range: Vec<[i64; 3]>,
    }
    ListParametersResult { names: Vec<String>, prefixes: Vec<String> }
    SetParametersResult { successful: bool, reason: String }
}

impl<T: serde::Serialize + Send + 'static> Reply for Vec<T> {
    fn refusal(_: &str) -> Self {
        Self::new()
    }
}

impl Reply for ListParametersResult {
    fn refusal(_: &str) -> Self {
        Self::default()
    }
}

impl Reply for SetParametersResult {
    fn refusal(cause: &str) -> Self {
        Self { successful: false, reason: cause.to_owned() }
    }
}

impl Node {
    pub(crate) fn serve_parameters(&self, values: BTreeMap<String, String>) -> Result<()> {
        let name = |service| format!("{}/{service}", self.names.node);
        let kind = |service| format!("rcl_interfaces/srv/{service}");
        let names: Vec<String> = values.keys().cloned().collect();
        let value = Arc::new(move |name: &String| match values.get(name) {
            Some(text) => {
                ParameterValue { r#type: STRING, string_value: text.clone(), ..Default::default() }
            }
            None => ParameterValue { r#type: NOT_SET, ..Default::default() },
        });

        let own = Arc::clone(&value);
        self.serve(&name("get_parameters"), &kind("GetParameters"), move |names: Vec<String>| {
            names.iter().map(&*own).collect::<Vec<_>>()
        })?;
        let own = Arc::clone(&value);
        self.serve(
            &name("get_parameter_types"),
            &kind("GetParameterTypes"),
            move |names: Vec<String>| names.iter().map(|name| own(name).r#type).collect::<Vec<_>>(),
        )?;
        self.serve(
            &name("describe_parameters"),
            &kind("DescribeParameters"),
            move |names: Vec<String>| {
                let describe = |name: String| ParameterDescriptor {
                    r#type: value(&name).r#type,
                    name,
                    read_only: true,
                    ..Default::default()
                };
                names.into_iter().map(describe).collect::<Vec<_>>()
            },
        )?;
        self.serve(
            &name("list_parameters"),
            &kind("ListParameters"),
            move |(prefixes, _): (Vec<String>, u64)| {
                let asked =
                    names.iter().filter(|name| prefixes.is_empty() || prefixes.contains(name));
                ListParametersResult { names: asked.cloned().collect(), prefixes: Vec::new() }
            },
        )?;

        type Assignments = Vec<(String, ParameterValue)>;
        let refused = || SetParametersResult::refusal("the parameters of lra-ros cannot be set");
        self.serve(&name("set_parameters"), &kind("SetParameters"), move |all: Assignments| {
            vec![refused(); all.len()]
        })?;
        self.serve(
            &name("set_parameters_atomically"),
            &kind("SetParametersAtomically"),
            move |_: Assignments| refused(),
        )
    }
}
