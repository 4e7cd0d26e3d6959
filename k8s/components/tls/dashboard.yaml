# The dashboard gets the authority's certificate, and not the replicas' key.
- op: add
  path: /spec/template/spec/containers/0/args/-
  value: --tls-ca=/etc/hgsa/tls/ca.crt
- op: add
  path: /spec/template/spec/containers/0/volumeMounts/-
  value: {name: authority, mountPath: /etc/hgsa/tls, readOnly: true}
- op: add
  path: /spec/template/spec/volumes/-
  value:
    name: authority
    secret:
      secretName: hgsa-tls
      items:
        - {key: ca.crt, path: ca.crt}
