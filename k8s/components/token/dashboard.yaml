# The key `dashboard` holds one of the tokens that the key `tokens` lists.
- op: add
  path: /spec/template/spec/containers/0/args/-
  value: --token-file=/etc/hgsa/tokens/dashboard
- op: add
  path: /spec/template/spec/containers/0/volumeMounts/-
  value: {name: token, mountPath: /etc/hgsa/tokens, readOnly: true}
- op: add
  path: /spec/template/spec/volumes/-
  value:
    name: token
    secret:
      secretName: hgsa-tokens
      items:
        - {key: dashboard, path: dashboard}
