use std::collections::BTreeSet;

use prost::Message;
use prost_types::{DescriptorProto, EnumDescriptorProto, FileDescriptorSet};

fn collect(
    scope: &str,
    messages: &[DescriptorProto],
    enums: &[EnumDescriptorProto],
    lines: &mut BTreeSet<String>,
) {
    for message in messages {
        let name = format!("{scope}.{}", message.name());
        for field in &message.field {
            let kind = field.type_name.as_deref().unwrap_or(field.r#type().as_str_name());
            let label = match field.oneof_index {
                _ if field.proto3_optional() => "optional ".to_owned(),
                Some(index) => format!("oneof {} ", message.oneof_decl[index as usize].name()),
                None if field.label().as_str_name() == "LABEL_REPEATED" => "repeated ".to_owned(),
                None => String::new(),
            };
            lines.insert(format!("{name}.{} = {}: {label}{kind}", field.name(), field.number()));
        }
        collect(&name, &message.nested_type, &message.enum_type, lines);
    }
    for enumeration in enums {
        let values = enumeration.value.iter();
        lines
            .extend(values.map(|value| {
                format!("{scope}.{}.{} = {}", enumeration.name(), value.name(), value.number())
            }));
    }
}

#[test]
fn messages_and_methods() {
    let mut lines = BTreeSet::new();
    for file in FileDescriptorSet::decode(birook_proto::DESCRIPTORS).unwrap().file {
        collect(file.package(), &file.message_type, &file.enum_type, &mut lines);
        for (service, method) in
            file.service.iter().flat_map(|service| service.method.iter().map(move |method| (service, method)))
        {
            let [sends, returns] = [method.client_streaming(), method.server_streaming()]
                .map(|stream| if stream { "stream " } else { "" });
            let name = format!("{}.{}/{}", file.package(), service.name(), method.name());
            lines.insert(format!(
                "{name}({sends}{}) returns ({returns}{})",
                method.input_type(),
                method.output_type()
            ));
        }
    }
    super::check("proto.txt", lines);
}
