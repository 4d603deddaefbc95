# The scope, then organization, machine_group or user, then the member. Give each by id or by name.
terraform import vsa_scope_member.customer "night desk/organization/quillstone"
