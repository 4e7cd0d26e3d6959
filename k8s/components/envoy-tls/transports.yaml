# Pieces of envoy.yaml, indented for their places there. This ConfigMap is never applied.
apiVersion: v1
kind: ConfigMap
metadata:
  name: hgsa-envoy-transports
  annotations:
    config.kubernetes.io/local-config: "true"
data:
  callers: |2
              transport_socket:
                name: envoy.transport_sockets.tls
                typed_config:
                  "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.DownstreamTlsContext
                  common_tls_context:
                    alpn_protocols: [h2, http/1.1]
                    tls_certificates:
                      - certificate_chain: {filename: /etc/hgsa/tls/tls.crt}
                        private_key: {filename: /etc/hgsa/tls/tls.key}
  replicas: |2
          transport_socket:
            name: envoy.transport_sockets.tls
            typed_config:
              "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.UpstreamTlsContext
              common_tls_context:
                alpn_protocols: [h2]
                validation_context:
                  trusted_ca: {filename: /etc/hgsa/tls/ca.crt}
                  match_typed_subject_alt_names:
                    - {san_type: DNS, matcher: {exact: hgsa-headless}}
