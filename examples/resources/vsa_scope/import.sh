# By id or by name. The first apply adds the configured members. If user_ids is set, the plan names any other user, who loses the scope.
terraform import vsa_scope.pinecrest pinecrest
