# The dashboard's client certificate, from the Secret hgsa-dashboard-tls.
- op: add
  path: /spec/template/spec/containers/0/args/-
  value: --tls-cert=/etc/hgsa/client/tls.crt
- op: add
  path: /spec/template/spec/containers/0/args/-
  value: --tls-key=/etc/hgsa/client/tls.key
- op: add
  path: /spec/template/spec/containers/0/volumeMounts/-
  value: {name: client, mountPath: /etc/hgsa/client, readOnly: true}
- op: add
  path: /spec/template/spec/volumes/-
  value:
    name: client
    secret:
      secretName: hgsa-dashboard-tls
